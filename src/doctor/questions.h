/* setup's questions on the board and the mounting. Each gives -ECANCELED at the end of the input.
 */
#pragma once

#include "doctor/draft.h"

void questions_list_boards(void);

/* These ask until the answer is good, offer what `now` has as the default, and set the draft. */
int questions_ask_board(struct draft *draft, const struct config *now, struct error *error);
int questions_ask_rotation(struct draft *draft, const struct config *now, struct error *error);
