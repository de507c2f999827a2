#include "support/unit.h"

#include <stdio.h>

#include "bridge/body.h"
#include "bridge/chat.h"

/* In these tables ' stands for ". */
static char *with_double_quotes(const char *text)
{
	char *copy = strdup(text);

	assert_non_null(copy);
	for (char *at = copy; (at = strchr(at, '\''));)
		*at = '"';
	return copy;
}

static struct request *read_with(const char *text, struct webhook_keys keys, struct error *error)
{
	CLEANUP(request_free) struct request *request = NULL;
	CLEANUP(free) char *json = with_double_quotes(text);
	const struct body body = {.data = json, .length = strlen(json), .fd = -1, .keys = keys};

	assert_int_equal(request_new(COMMAND_SHOW, &request, NULL), 0);
	if (body_read(request, &body, error) < 0 || request_finish(request, "c", error) < 0)
		return NULL;
	return TAKE_PTR(request);
}

static struct request *read_hook(const char *text)
{
	struct error error = {0};
	struct request *request = read_with(text, (struct webhook_keys){0}, &error);

	if (!request)
		fail_msg("%s: %s", text, error.message);
	return request;
}

#define STOCK_MESSAGE                                                                              \
	"**Firing**\\n\\nValue: A=97\\nLabels:\\n - alertname = DiskFull\\nAnnotations:\\n"        \
	" - summary = Disk 97% full\\nSource: http://grafana.example/a\\n\\n**Resolved**\\n\\n"    \
	" - summary = Over\\n"

/* clang-format off */
static const struct {
	const char *body, *title, *text;
	bool alert;
} notices[] = {
	{"{'message':'Done'}", "", "Done", false},
	{"{'message':21.5,'title':null}", "", "21.5", false},
	{"{'subject':'Backup','body':'2 * 3 <b>'}", "Backup", "2 * 3 <b>", false},
	{"{'title':'Backup','message':'Done','priority':5,'extras':{}}", "Backup", "Done", false},
	{"{'title':'Backup','message':'Lost','priority':8}", "Backup", "Lost", true},
	{"{'topic':'a','message':'Lost','priority':5,'markdown':true}", "Alert", "Lost", true},
	{"{'version':'1.0','title':'','message':'Lost','attachments':[],'type':'failure'}", "Alert", "Lost", true},
	{"{'heartbeat':null,'monitor':null,'msg':'Testing'}", "", "Testing", false},
	{"{'heartbeat':{'status':0,'msg':'timeout'},'monitor':{'name':'NAS'},'msg':'[NAS] [Down] timeout'}",
	 "NAS is down", "timeout", true},
	{"{'content':'**Backup** done','tts':false,'wait':true}", "", "Backup done", false},
	{"{'content':null,'embeds':[{'title':'Backup','description':'Done','fields':[{'name':'Size','value':'2 GB'}]},"
	 "{'title':'Next'}]}", "Backup", "Next\nDone\nSize: 2 GB", false},
	{"{'title':'Backup','content':'Done'}", "Backup", "Done", false},
	{"{'text':'Done','attachments':[]}", "", "Done", false},
	{"{'embeds':[{'title':'Backup done'}]}", "", "Backup done", false},
	{"{'text':'<http://a.example|Backup> done &amp; dusted','channel':'#ops'}", "", "Backup done & dusted", false},
	{"{'text':'stand-in','blocks':[{'type':'header','text':{'text':'Backup'}},{'type':'divider'},"
	 "{'type':'section','text':{'text':'Done'},'fields':[{'text':'*Size* 2 GB'}]}]}",
	 "Backup", "Done\nSize 2 GB", false},
	{"{'attachments':[{'color':'danger','fallback':'x','title':'Backup','text':'Lost',"
	 "'fields':[{'title':'Host','value':'nas'}]}]}", "Backup", "Lost\nHost: nas", true},
	{"{'attachments':[{'title':'[FIRING:1] DiskFull (nas page)','text':'" STOCK_MESSAGE "'}]}",
	 "DiskFull", "Disk 97% full", true},
	{"{'status':'firing','title':'[FIRING:1] DiskFull Home (nas)','message':'" STOCK_MESSAGE "',"
	 "'alerts':[{'labels':{'instance':'nas'},'annotations':{'summary':'Disk 97% full'}}]}",
	 "DiskFull Home", "nas: Disk 97% full", true},
	{"{'status':'firing','title':'Mine','message':'Own words','alerts':[{'labels':{}}]}", "Mine", "Own words", true},
	{"{'status':'firing','alerts':[{'status':'firing','labels':{'alertname':'Down','instance':'nas'},"
	 "'annotations':{'summary':'nas is down','description':'For 5 min'}}]}", "Down", "nas is down\nFor 5 min", true},
	{"{'status':'firing','alerts':[{'status':'firing','labels':{'alertname':'A','instance':'a'}},"
	 "{'status':'resolved','labels':{'alertname':'B','instance':'b'}},"
	 "{'status':'firing','labels':{'alertname':'C'},'annotations':{'description':'c'}}]}", "A, C", "a\nc", true},
	{"{'status':'firing','commonLabels':{'alertname':'Full'},'commonAnnotations':{'summary':'Disk full'},"
	 "'alerts':[{'status':'firing','labels':{'instance':'a'}},{'status':'firing','labels':{'instance':'b'}}]}",
	 "Full", "Disk full\na\nb", true},
	{"{'status':'firing','alerts':[{'status':'firing','labels':{'alertname':'A'}}]}", "Alert", "A", true},
};
/* clang-format on */

static void test_each_sender(UNUSED void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(notices); i++) {
		CLEANUP(request_free) struct request *request = read_hook(notices[i].body);

		assert_string_equal(reply_string(request->json, "text"), notices[i].text);
		assert_string_equal(reply_string(request->json, "title"), notices[i].title);
		assert_int_equal(json_member(request->json, "alert") != NULL, notices[i].alert);
		assert_true(request->is_webhook);
	}
}

static void test_a_resolution_clears_its_own_alert(UNUSED void **state)
{
	/* clang-format off */
	static const char *const cases[][3] = {
		{"{'status':'firing','groupKey':'a','alerts':[{'labels':{'alertname':'X'}}]}",
		 "{'status':'resolved','groupKey':'a','alerts':[{'labels':{'alertname':'Y'}}]}",
		 "{'status':'resolved','groupKey':'b','alerts':[{'labels':{'alertname':'X'}}]}"},
		{"{'heartbeat':{'status':0},'monitor':{'id':1,'name':'NAS'},'msg':'a'}",
		 "{'heartbeat':{'status':1},'monitor':{'id':1,'name':'Renamed'},'msg':'a'}",
		 "{'heartbeat':{'status':1},'monitor':{'id':2,'name':'NAS'},'msg':'a'}"},
		{"{'embeds':[{'title':'[FIRING:2] Down (page)'}]}",
		 "{'embeds':[{'title':'[RESOLVED] Down (nas page)'}]}",
		 "{'embeds':[{'title':'[RESOLVED] Full (page)'}]}"},
	};
	/* clang-format on */

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(request_free) struct request *firing = read_hook(cases[i][0]);
		CLEANUP(request_free) struct request *over = read_hook(cases[i][1]);
		CLEANUP(request_free) struct request *other = read_hook(cases[i][2]);
		const char *layer = reply_string(firing->json, "layer");

		assert_contains(layer, "alert-");
		assert_string_equal(reply_string(over->json, "cmd"), "clear");
		assert_string_equal(reply_string(over->json, "layer"), layer);
		assert_null(json_member(over->json, "text"));
		assert_string_not_equal(reply_string(other->json, "layer"), layer);
	}
}

static void test_the_test_button_of_grafana_leaves_no_layer(UNUSED void **state)
{
	CLEANUP(request_free)
	struct request *request = read_hook(
		"{'status':'firing','title':'[FIRING:1]  (TestAlert Grafana)','alerts':[{'labels':"
		"{'instance':'Grafana'},'annotations':{'summary':'Notification test'}}]}");

	assert_string_equal(reply_string(request->json, "title"), "TestAlert Grafana");
	assert_non_null(json_member(request->json, "alert"));
	assert_null(json_member(request->json, "layer"));
}

static void test_a_resolution_never_clears_every_layer(UNUSED void **state)
{
	static const char *const bodies[] = {
		"{'title':'[RESOLVED] a','message':'b','layer':' '}",
		"{'title':'[RESOLVED] a','message':'b','layer':null}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(bodies); i++)
		assert_null(read_with(bodies[i], (struct webhook_keys){0}, NULL));
}

/* The daemon then refuses what is wrong in them. */
static void test_our_own_requests_pass_unchanged(UNUSED void **state)
{
	static const char *const bodies[] = {
		"{'text':'*a* &amp;'}",
		"{'title':'[RESOLVED] a','text':'b'}",
		"{'txet':'a'}",
		"{'text':'a','colour':'red'}",
		"{'text':'a','message':'b'}",
		"{'text':'a','content':'b'}",
		"{'text':'a','ttl':5,'channel':'b'}",
		"{'card':{},'message':'b'}",
		"{'cmd':'show','text':'a','channel':'b'}",
		"{'qr':'a','username':'b'}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(bodies); i++) {
		CLEANUP(request_free) struct request *request = read_hook(bodies[i]);
		CLEANUP(free) char *json = with_double_quotes(bodies[i]);
		CLEANUP(cJSON_Delete) cJSON *sent = cJSON_Parse(json);

		assert_false(request->is_webhook);
		for (const cJSON *member = sent->child; member; member = member->next)
			assert_true(cJSON_Compare(
				member, json_member(request->json, member->string), true));
	}
}

static void test_options_count_only_in_a_body_written_for_us(UNUSED void **state)
{
	CLEANUP(request_free) struct request *ours = read_hook("{'message':'a','ttl':'2m'}");
	CLEANUP(request_free)
	struct request *theirs = read_hook("{'message':'a','region':'eu','zone':1}");

	assert_string_equal(reply_string(ours->json, "ttl"), "2m");
	assert_null(json_member(theirs->json, "region"));
}

static void test_named_keys(UNUSED void **state)
{
	const struct webhook_keys keys = {"job.name", "log.0|steps.ok=false.name,note",
					  "state=down", "state=up"};
	struct error error = {0};

	CLEANUP(request_free)
	struct request *down = read_with("{'job':{'name':'CI'},'text':1,'state':'DOWN','note':'n','"
					 "steps':[{'name':'a','ok':true},{'name':'b','ok':false}]}",
					 keys, NULL);
	CLEANUP(request_free)
	struct request *up = read_with("[{'job':{'name':'CI'},'state':'up'}]", keys, NULL);
	assert_string_equal(reply_string(down->json, "title"), "CI");
	assert_string_equal(reply_string(down->json, "text"), "b\nn");
	assert_string_equal(reply_string(up->json, "cmd"), "clear");
	assert_string_equal(reply_string(up->json, "layer"), reply_string(down->json, "layer"));
	assert_null(read_with("{'a':1,'b':2}", keys, &error));
	assert_contains(error.message, "keys are a, b");
}

static void test_long_words_are_cut_between_characters(UNUSED void **state)
{
	CLEANUP(buffer_clear) struct buffer words = {0};
	CLEANUP(buffer_clear) struct buffer body = {0};

	for (int i = 0; i < 3000; i++)
		assert_int_equal(buffer_printf(&words, "€"), 0);
	assert_int_equal(
		buffer_printf(&body, "{'title':'a%s','message':'%s'}", words.data, words.data), 0);
	CLEANUP(request_free) struct request *request = read_hook(body.data);
	assert_int_equal(strlen(reply_string(request->json, "title")), 253);
	assert_int_equal(strlen(reply_string(request->json, "text")), 3999);
}

static void test_chat_markup(UNUSED void **state)
{
	static const char *const cases[][2] = {
		{"*a* _b_ ~c~ `d` **e** __f__ ~~g~~ ***h*** *_i_*", "a b c d e f g h i"},
		{"2 * 3 * 4, disk_used_bytes, *open, a*b*c", NULL},
		{"~/a and ~/b, /srv/_x_/y, 12:30:45, fe80::a:b, a < b > c", NULL},
		{"`a *b* c`", "a *b* c"},
		{"```\ncode\n```", "\ncode\n"},
		{"<!channel><@U1|bob>: <https://a.example> [b](https://b.example)",
		 "bob: https://a.example b"},
		{":warning: Low &lt;5 &amp;amp;", "Low <5 &amp;"},
		{"## Head\n#1 \\*a\\*", "Head\n#1 *a*"},
		{"<", NULL},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char text[128];

		snprintf(text, sizeof(text), "%s", cases[i][0]);
		chat_unmark(text);
		assert_string_equal(text, cases[i][cases[i][1] != NULL]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_each_sender),
		cmocka_unit_test(test_a_resolution_clears_its_own_alert),
		cmocka_unit_test(test_a_resolution_never_clears_every_layer),
		cmocka_unit_test(test_our_own_requests_pass_unchanged),
		cmocka_unit_test(test_options_count_only_in_a_body_written_for_us),
		cmocka_unit_test(test_the_test_button_of_grafana_leaves_no_layer),
		cmocka_unit_test(test_named_keys),
		cmocka_unit_test(test_long_words_are_cut_between_characters),
		cmocka_unit_test(test_chat_markup),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
