/* `epctl --complete WORD...`, which the scripts for bash, zsh and fish call. The words are those
 * after "epctl", up to the one being typed, which may be empty.
 *
 * It prints the words that may stand in the last one's place, each with a tab and a description.
 * The line ":files" asks the shell for file names. */
#pragma once

#include <stddef.h>

int complete_run(char **words, size_t count);
