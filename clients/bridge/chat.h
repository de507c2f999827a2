/* Slack's and Discord's markup, to the words that their readers see. */
#pragma once

/* Takes out the marks of emphasis, code and headings, the targets of links, mentions of everyone
 * and :emoji: names, and decodes Slack's three entities. In place: the text never grows. */
void chat_unmark(char *text);
