/* What the render worker gives up before it opens a client's data. */
#pragma once

enum confinement {
	/* It can write no file, make no ioctl, and reach no socket or other process. */
	CONFINED_BY_SECCOMP = 1,
	/* Nor can it open a device or the state directory for reading. */
	CONFINED_BY_LANDLOCK = 2,
};

/* Confines the calling process, which has one thread, as far as the kernel can. `state_dir` may be
 * empty. Returns the flags that took hold. */
unsigned confine(int memory_mib, const char *state_dir);

/* Its two parts, each 0 or a negative errno. */
int confine_files(const char *state_dir);
int confine_system_calls(void);
