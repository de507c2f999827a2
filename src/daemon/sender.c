#include "daemon/sender.h"

#include <stdio.h>
#include <string.h>

#include "base/io.h"
#include "base/text.h"

struct layer_owner sender_of(const struct call *call)
{
	CLEANUP(buffer_clear) struct buffer name = {0};
	struct layer_owner owner = {.uid = call->peer.uid, .pid = call->peer.pid};
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/comm", owner.pid);
	if (call->request.options.client[0])
		memcpy(owner.client, call->request.options.client, sizeof(owner.client));
	else if (io_read_file(path, sizeof(owner.client), &name) >= 0)
		text_copy_line(owner.client, sizeof(owner.client), text_trim(name.data));
	return owner;
}
