/* md4c's events to blocks. Links and pictures leave only their text. */
#include "render/draw/markdown/markdown.h"

#include <md4c.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "render/draw/text/plain_text.h"

#define SOURCE_BYTES_MAX (256 * 1024)
#define LISTS_MAX 8	      /* deeper ones are indented no further */
#define TABLE_COLUMNS_MAX 128 /* md4c fills each short row with empty cells */
#define SPANS_MAX 256
#define HYPHENATED_FROM 28 /* letters */
#define BULLET_EMS 1.0
#define BOX_EMS 1.35

struct list {
	unsigned number; /* of the next item */
	bool is_ordered;

	double hanging; /* of the present item */
};

struct markdown_reader {
	struct painter *painter;
	struct document *document;
	int capacity;

	struct list lists[LISTS_MAX];
	int depth, quotes;
	struct block next; /* what has been gathered of the block to come */
	bool is_in_comment;

	struct buffer text;
	struct text_span spans[SPANS_MAX];
	size_t span_count;
	int bold, italic, mono, struck; /* how many of each are open */
};

static void block_clear(struct block *block)
{
	paragraph_free(block->number);
	for (int i = 0; i < block->cell_count; i++)
		paragraph_free(block->cells[i].text);
}

void markdown_clear(struct view *view)
{
	struct document *document = view->state;

	for (int i = 0; i < document->count; i++)
		block_clear(&document->blocks[i]);
	free(document->blocks);
}

static bool is_full(const struct markdown_reader *reader)
{
	return reader->document->count == reader->capacity;
}

static int add_text(struct markdown_reader *reader, const char *text, size_t length)
{
	struct text_span span = {
		.start = reader->text.length,
		.looks = (reader->bold ? LOOK_BOLD : 0) | (reader->italic ? LOOK_ITALIC : 0) |
			 (reader->mono ? LOOK_MONO : 0) | (reader->struck ? LOOK_STRUCK : 0)};
	CLEANUP(free) char *copy = strndup(text, length);

	if (!copy || plain_text_append(&reader->text, copy) < 0)
		return error_no_memory(reader->painter->error);
	span.end = reader->text.length;
	if (span.looks && span.end > span.start && reader->span_count < SPANS_MAX)
		reader->spans[reader->span_count++] = span;
	return 0;
}

/* Makes a cell of the text so far. */
static int end_cell(struct markdown_reader *reader, enum align align)
{
	struct block *block = &reader->next;
	const char *text = reader->text.data ? reader->text.data : "";
	int r = 0;

	if (block->cell_count == MARKDOWN_CELLS_MAX) {
		painter_warn(reader->painter, "a table's columns past the first %d were left out",
			     MARKDOWN_CELLS_MAX);
	} else if (!is_full(reader)) {
		struct block_cell *cell = &block->cells[block->cell_count++];

		cell->align = align;
		r = block->kind == BLOCK_CODE
			    ? paragraph_new(reader->painter, text,
					    (struct font_style){.mono = true}, &cell->text)
			    : paragraph_from_spans(reader->painter, text, reader->spans,
						   reader->span_count, &cell->text);
		if (r >= 0)
			paragraph_hyphenate(cell->text, HYPHENATED_FROM);
	}
	buffer_clear(&reader->text);
	reader->span_count = 0;
	return r;
}

static void end_block(struct markdown_reader *reader)
{
	struct document *document = reader->document;
	struct block *block = &reader->next;

	block->quotes = MIN(reader->quotes, LISTS_MAX);
	for (int i = 0; i < MIN(reader->depth, LISTS_MAX); i++) {
		block->hanging = reader->lists[i].hanging;
		block->indent += block->hanging;
	}
	document->count_given++;
	if (is_full(reader))
		block_clear(block);
	else
		document->blocks[document->count++] = *block;
	*block = (struct block){0};
}

static int end_line(struct markdown_reader *reader)
{
	int r = end_cell(reader, ALIGN_AUTO);

	end_block(reader);
	return r;
}

/* The items of a tight list have no paragraphs of their own: their text ends at the next block. */
static int end_text(struct markdown_reader *reader)
{
	return reader->text.length > 0 ? end_line(reader) : 0;
}

static struct list *innermost(struct markdown_reader *reader)
{
	return &reader->lists[CLAMP(reader->depth, 1, LISTS_MAX) - 1];
}

static int start_item(struct markdown_reader *reader, const MD_BLOCK_LI_DETAIL *detail)
{
	struct list *list = innermost(reader);
	struct block *block = &reader->next;
	char number[16];

	block->is_close = list->hanging > 0 || reader->depth > 1;
	if (detail->is_task) {
		block->marker = detail->task_mark == ' ' ? MARKER_TO_DO : MARKER_DONE;
		list->hanging = BOX_EMS;
		return 0;
	}
	block->marker = list->is_ordered ? MARKER_NUMBER : MARKER_BULLET;
	list->hanging = BULLET_EMS;
	if (!list->is_ordered)
		return 0;

	int digits = snprintf(number, sizeof(number), "%u.", list->number++) - 1;
	list->hanging = 0.65 * digits + 0.75;
	return is_full(reader) ? 0
			       : paragraph_new(reader->painter, number, (struct font_style){0},
					       &block->number);
}

static int enter_block(MD_BLOCKTYPE type, void *detail, void *data)
{
	struct markdown_reader *reader = data;
	bool is_list = type == MD_BLOCK_UL || type == MD_BLOCK_OL;

	int r = is_list && reader->next.marker != MARKER_NONE ? end_line(reader) : end_text(reader);
	if (r < 0)
		return r;

	if (is_list) {
		reader->depth++;
		*innermost(reader) = (struct list){
			.is_ordered = type == MD_BLOCK_OL,
			.number = type == MD_BLOCK_OL ? ((MD_BLOCK_OL_DETAIL *)detail)->start : 0,
		};
	} else if (type == MD_BLOCK_LI) {
		return start_item(reader, detail);
	} else if (type == MD_BLOCK_H) {
		reader->next.kind = BLOCK_HEADING;
		reader->next.level = (int)((MD_BLOCK_H_DETAIL *)detail)->level;
	} else if (type == MD_BLOCK_CODE) {
		reader->next.kind = BLOCK_CODE;
	} else if (type == MD_BLOCK_TABLE) {
		if (((MD_BLOCK_TABLE_DETAIL *)detail)->col_count > TABLE_COLUMNS_MAX)
			return error_set(reader->painter->error, -E2BIG,
					 "a table has more columns than the limit of %d",
					 TABLE_COLUMNS_MAX);
	} else if (type == MD_BLOCK_TH) {
		reader->next.kind = BLOCK_TABLE_HEAD;
	} else if (type == MD_BLOCK_TD) {
		reader->next.kind = BLOCK_TABLE_ROW;
		reader->next.is_close = true;
	}
	reader->quotes += type == MD_BLOCK_QUOTE;
	reader->bold += type == MD_BLOCK_H || type == MD_BLOCK_TH;
	return 0;
}

static int leave_block(MD_BLOCKTYPE type, void *detail, void *data)
{
	_Static_assert((unsigned)MD_ALIGN_RIGHT == (unsigned)ALIGN_RIGHT,
		       "md4c's sides are in our order");
	struct markdown_reader *reader = data;
	int r = 0;

	if (type == MD_BLOCK_TH || type == MD_BLOCK_TD) {
		r = end_cell(reader, (enum align)((MD_BLOCK_TD_DETAIL *)detail)->align);
	} else if (type == MD_BLOCK_TR) {
		end_block(reader);
	} else if (type == MD_BLOCK_HR) {
		reader->next.kind = BLOCK_RULE;
		r = end_line(reader);
	} else if (type == MD_BLOCK_LI && reader->next.marker != MARKER_NONE) {
		r = end_line(reader);
	} else {
		r = end_text(reader);
		reader->next.kind = BLOCK_TEXT;
		reader->next.is_close &= reader->next.marker != MARKER_NONE;
	}
	reader->depth -= type == MD_BLOCK_UL || type == MD_BLOCK_OL;
	reader->quotes -= type == MD_BLOCK_QUOTE;
	reader->bold -= type == MD_BLOCK_H || type == MD_BLOCK_TH;
	return r;
}

static int count_span(struct markdown_reader *reader, MD_SPANTYPE type, int step)
{
	reader->bold += type == MD_SPAN_STRONG ? step : 0;
	reader->italic += type == MD_SPAN_EM ? step : 0;
	reader->mono += type == MD_SPAN_CODE ? step : 0;
	reader->struck += type == MD_SPAN_DEL ? step : 0;
	return 0;
}

static int enter_span(MD_SPANTYPE type, UNUSED void *detail, void *data)
{
	return count_span(data, type, 1);
}

static int leave_span(MD_SPANTYPE type, UNUSED void *detail, void *data)
{
	return count_span(data, type, -1);
}

/* Comments go and <br> breaks the line. Any other tag is text: it may well be "List<String>". */
static int add_html(struct markdown_reader *reader, const char *text, size_t length)
{
	bool is_comment = reader->is_in_comment || (length >= 4 && memcmp(text, "<!--", 4) == 0);

	if (is_comment) {
		reader->is_in_comment = length < 3 || memcmp(text + length - 3, "-->", 3) != 0;
		return 0;
	}
	if (length >= 4 && strncasecmp(text, "<br", 3) == 0 && strchr(" />", text[3]))
		return add_text(reader, "\n", 1);
	return add_text(reader, text, length);
}

static int take_text(MD_TEXTTYPE type, const MD_CHAR *text, MD_SIZE length, void *data)
{
	struct markdown_reader *reader = data;
	uint32_t character = type == MD_TEXT_ENTITY ? entity_character(text, length) : 0;
	char bytes[4];

	if (character)
		return add_text(reader, bytes, text_put(bytes, character));
	if (type == MD_TEXT_HTML)
		return add_html(reader, text, length);
	if (type == MD_TEXT_SOFTBR)
		return reader->text.length > 0 ? add_text(reader, " ", 1) : 0;
	if (reader->next.kind != BLOCK_CODE || length == 0 || text[0] != '\n')
		return add_text(reader, text, length);

	int r = end_line(reader);
	reader->next = (struct block){.kind = BLOCK_CODE, .is_close = true};
	return r;
}

/* Passes a byte-order mark, and the YAML that note-taking programs put between two lines of ---. */
static const char *skip_front_matter(const char *text)
{
	if (strncmp(text, "\uFEFF", 3) == 0)
		text += 3;
	if (strncmp(text, "---\n", 4) != 0 && strncmp(text, "---\r\n", 5) != 0)
		return text;

	const char *first = strchr(text, '\n') + 1;
	const char *end = strstr(text, "\n---");
	if (!end || first[strcspn(first, ": \n")] != ':')
		return text;
	return end + 1 + strcspn(end + 1, "\n");
}

/* Copies the source. md4c before 0.5 takes |-|:-:| for text, as it wants three dashes to a column.
 */
static int widen_table_rules(struct buffer *out, const char *text, size_t length)
{
	bool is_in_fence = false;
	int r = buffer_append(out, "", 0);

	for (const char *end = text + length; text < end && r >= 0;) {
		size_t count = MIN(strcspn(text, "\n") + 1, (size_t)(end - text));
		const char *start = text + strspn(text, " ");
		size_t marks = strspn(text, "|-: \t\r");
		bool is_rule = !is_in_fence && (text[marks] == '\n' || !text[marks]) &&
			       memchr(text, '|', count);

		is_in_fence ^= strncmp(start, "```", 3) == 0 || strncmp(start, "~~~", 3) == 0;
		for (size_t i = 0; i < count && is_rule && r >= 0; i++)
			r = text[i] == '-' ? buffer_append(out, "---", 3)
					   : buffer_append(out, text + i, 1);
		if (!is_rule)
			r = buffer_append(out, text, count);
		text += count;
	}
	return r;
}

/* Items 9 and 10 of one list start at the same edge. */
static void align_numbers(struct document *document)
{
	for (int i = document->count - 1; i > 0; i--) {
		const struct block *below = &document->blocks[i];
		struct block *block = &document->blocks[i - 1];
		double more = below->hanging - block->hanging;

		if (below->is_close && below->number && block->number &&
		    fabs(below->indent - block->indent - more) < 0.01) {
			block->hanging += more;
			block->indent += more;
		}
	}
}

int markdown_read(struct painter *painter, struct view *view)
{
	static const MD_PARSER parser = {
		.flags = MD_FLAG_TABLES | MD_FLAG_TASKLISTS | MD_FLAG_STRIKETHROUGH |
			 MD_FLAG_COLLAPSEWHITESPACE | MD_FLAG_NOHTMLBLOCKS,
		.enter_block = enter_block,
		.leave_block = leave_block,
		.enter_span = enter_span,
		.leave_span = leave_span,
		.text = take_text,
	};
	const cJSON *value = arg_value(&view->args, "text");
	struct document *document = view->state;
	struct markdown_reader reader = {
		.painter = painter,
		.document = document,
		.capacity = 3 * (painter->canvas->height / screen_text_floor(painter->canvas) + 1)};
	char scratch[JSON_SCRATCH_SIZE];

	const char *text = value ? json_text(value, scratch) : "";
	if (!text)
		return error_set(painter->error, -EINVAL, "expected a string, got %s",
				 json_type_name(value));
	document->blocks = calloc((size_t)reader.capacity, sizeof(struct block));
	if (!document->blocks)
		return error_no_memory(painter->error);

	text = skip_front_matter(text);
	size_t length = strnlen(text, SOURCE_BYTES_MAX);
	if (text[length])
		painter_warn(painter, "only its first %d KiB were read", SOURCE_BYTES_MAX / 1024);
	while ((text[length] & 0xC0) == 0x80)
		length--;

	CLEANUP(buffer_clear) struct buffer source = {0};
	if (widen_table_rules(&source, text, length) < 0)
		return error_no_memory(painter->error);
	painter->error->number = 0;
	int r = md_parse(source.data, (MD_SIZE)source.length, &parser, &reader);
	block_clear(&reader.next);
	buffer_clear(&reader.text);
	align_numbers(document);
	if (painter->error->number < 0)
		return painter->error->number;
	return r == 0 ? 0 : error_no_memory(painter->error);
}
