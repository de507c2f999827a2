#include "http/answer.h"

#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "base/base64.h"
#include "base/text.h"
#include "bridge/request.h"
#include "http/metrics.h"
#include "http/page.h"

#define WARNINGS_HEADER_BYTES_MOST 3000

static const struct {
	const char *code;
	unsigned status;
} statuses[] = {
	{"bad_request", 400}, {"denied", 403}, {"too_large", 413},   {"bad_image", 422},
	{"panel_fault", 502}, {"busy", 503},   {"unavailable", 503},
};

/* Takes the bytes. */
static struct answer answer_bytes(unsigned status, const char *type, struct buffer *bytes)
{
	struct answer answer = {status, MHD_create_response_from_buffer(bytes->length, bytes->data,
									MHD_RESPMEM_MUST_FREE)};

	if (answer.response) {
		*bytes = (struct buffer){0};
		MHD_add_response_header(answer.response, "Content-Type", type);
	}
	return answer;
}

static unsigned status_of(const cJSON *reply)
{
	const char *code = reply_error_code(reply);

	if (!code)
		return strcmp(reply_string(reply, "state"), "queued") == 0 ? 202 : 200;
	int index = names_find(NAMES(statuses), code);
	return index < 0 ? 500 : statuses[index].status;
}

struct answer answer_json(const cJSON *reply)
{
	CLEANUP(free) char *text = cJSON_PrintUnformatted(reply);
	CLEANUP(buffer_clear) struct buffer body = {0};

	if (!text || buffer_printf(&body, "%s\n", text) < 0)
		return (struct answer){0};
	struct answer answer = answer_bytes(status_of(reply), "application/json", &body);
	if (answer.response && answer.status == 503)
		MHD_add_response_header(answer.response, "Retry-After", "2");
	return answer;
}

struct answer answer_error(const struct error *error)
{
	/* Where HTTP is finer than the protocol: its status, and the errno of the nearest code. */
	static const struct {
		int number;
		unsigned status;
		int as;
	} finer[] = {{-ENOKEY, 401, -EACCES}, {-ENOENT, 404, -EINVAL}, {-ENOTSUP, 405, -EINVAL}};
	struct error plain = *error;
	unsigned status = 0;

	for (size_t i = 0; i < ARRAY_SIZE(finer); i++)
		if (finer[i].number == error->number) {
			status = finer[i].status;
			plain.number = finer[i].as;
		}
	CLEANUP(cJSON_Delete) cJSON *reply = reply_from_error(&plain);
	struct answer answer = answer_json(reply);
	if (status)
		answer.status = status;
	if (answer.response && status == 401)
		MHD_add_response_header(answer.response, "WWW-Authenticate",
					"Bearer realm=\"epaperd\"");
	return answer;
}

/* One header for each warning, as a JSON string in ASCII: they quote the sender's text. */
static void add_warnings(struct MHD_Response *response, const cJSON *warnings)
{
	const cJSON *warning = NULL;
	size_t total = 0;

	cJSON_ArrayForEach (warning, warnings) {
		CLEANUP(free) char *text = cJSON_PrintUnformatted(warning);
		CLEANUP(buffer_clear) struct buffer line = {0};

		for (size_t at = 0, length = text ? strlen(text) : 0; at < length;) {
			uint32_t c = 0;
			at += text_next(text + at, length - at, &c);
			if (c > 0xFFFF)
				buffer_printf(&line, "\\u%04x\\u%04x", 0xD7C0 + (c >> 10),
					      0xDC00 + (c & 0x3FF));
			else
				buffer_printf(&line, c < 0x7F ? "%c" : "\\u%04x", c);
		}
		total += line.length;
		if (line.data && total <= WARNINGS_HEADER_BYTES_MOST)
			MHD_add_response_header(response, "Epaper-Warning", line.data);
	}
}

struct answer answer_png(const cJSON *reply)
{
	CLEANUP(buffer_clear) struct buffer png = {0};
	const char *encoded = reply_string(reply, "png");

	if (*encoded == '\0' || base64_decode(&png, encoded, NULL) < 0)
		return answer_json(reply);
	struct answer answer = answer_bytes(200, "image/png", &png);
	if (answer.response)
		add_warnings(answer.response, json_member(reply, "warnings"));
	return answer;
}

struct answer answer_metrics(const cJSON *status)
{
	CLEANUP(buffer_clear) struct buffer text = {0};

	if (metrics_write(status, &text) < 0)
		return (struct answer){0};
	return answer_bytes(200, "text/plain; version=0.0.4; charset=utf-8", &text);
}

struct answer answer_page(void)
{
	CLEANUP(buffer_clear) struct buffer nonce = {0};
	CLEANUP(buffer_clear) struct buffer page = {0};
	unsigned char random[18];
	char policy[400];

	if (getrandom(random, sizeof(random), 0) < 0 ||
	    base64_encode(&nonce, random, sizeof(random)) < 0)
		return (struct answer){0};
	const char *rest = strstr(page_html, PAGE_MARK);
	if (!rest || buffer_printf(&page,
				   "%.*s<style nonce=\"%s\">\n%s</style>\n"
				   "<script type=\"module\" nonce=\"%s\">\n%s</script>%s",
				   (int)(rest - page_html), page_html, nonce.data, page_style,
				   nonce.data, page_script, rest + strlen(PAGE_MARK)) < 0)
		return (struct answer){0};

	snprintf(policy, sizeof(policy),
		 "default-src 'none'; script-src 'nonce-%s'; style-src 'nonce-%s'; img-src data:; "
		 "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
		 "require-trusted-types-for 'script'",
		 nonce.data, nonce.data);
	struct answer answer = answer_bytes(200, "text/html; charset=utf-8", &page);
	if (answer.response)
		MHD_add_response_header(answer.response, "Content-Security-Policy", policy);
	return answer;
}

enum MHD_Result answer_send(struct MHD_Connection *connection, struct answer answer)
{
	if (!answer.response)
		return MHD_NO;
	MHD_add_response_header(answer.response, "Cache-Control", "no-store");
	MHD_add_response_header(answer.response, "X-Content-Type-Options", "nosniff");
	MHD_add_response_header(answer.response, "Cross-Origin-Resource-Policy", "same-origin");

	enum MHD_Result result = MHD_queue_response(connection, answer.status, answer.response);
	MHD_destroy_response(answer.response);
	return result;
}
