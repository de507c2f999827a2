EXTRA_DIST += src/panel/panel.h
