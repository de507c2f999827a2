#include "render/drawcustom/service.h"

int drawcustom_read_service(const cJSON *value, bool is_preview, struct options *options,
			    struct error *error)
{
	const cJSON *data = drawcustom_service_data(value);
	const cJSON *rotate = json_member(data, "rotate");
	struct options turn = options_default();
	bool dry_run = false;
	double dither = 0;

	json_bool(json_member(data, "dry-run"), &dry_run, NULL);
	if (dry_run && !is_preview)
		return error_set(error, -EINVAL,
				 "drawcustom: \"dry-run\" is set, so nothing is shown; ask for a "
				 "preview to get the picture");

	int r = rotate ? options_set(&turn, &option_specs[names_find(option_names, "rotate")],
				     rotate, error)
		       : 0;
	if (r < 0)
		return error_prefix(error, r, "drawcustom");
	/* Theirs is anticlockwise. */
	options->rotate = (options->rotate + 360 - turn.rotate) % 360;

	if (options->dither == DITHER_AUTO &&
	    json_number(json_member(data, "dither"), &dither, NULL) >= 0 && dither == 0)
		options->dither = DITHER_NONE;
	return 0;
}
