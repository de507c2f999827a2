/* setup's lists and questions. Each question gives -ECANCELED at the end of the input. */
#pragma once

#include "doctor/draft.h"

void questions_list_choices(void);

/* These ask until the answer is good, offer what `now` has as the default, and set the draft. */
int questions_ask_panel(struct draft *draft, const struct config *now, struct error *error);
int questions_ask_board(struct draft *draft, const struct config *now, struct error *error);
int questions_ask_rotation(struct draft *draft, const struct config *now, struct error *error);

/* Yes is the default; the end of the input is no. */
bool questions_confirm(const char *format, ...) PRINTF(1, 2);
