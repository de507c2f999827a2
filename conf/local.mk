panelsdir = $(pkgdatadir)/panels
dist_panels_DATA = \
	conf/panels/dee-152152a.conf \
	conf/panels/midas-1in54-bwr.conf \
	conf/panels/seengreat-1in54-bwr.conf \
	conf/panels/waveshare-1in54-v1.conf \
	conf/panels/waveshare-1in54-v2.conf \
	conf/panels/waveshare-2in13-v1.conf \
	conf/panels/waveshare-2in13-v2.conf \
	conf/panels/waveshare-2in13-v3.conf \
	conf/panels/waveshare-2in13-v4.conf \
	conf/panels/waveshare-2in13b-v4.conf \
	conf/panels/waveshare-2in66b.conf \
	conf/panels/waveshare-2in7-v2.conf \
	conf/panels/waveshare-2in9-v2.conf \
	conf/panels/waveshare-2in9b-v4.conf \
	conf/panels/waveshare-4in2-v2.conf

# So that the programs in the build tree find the profiles beside them.
ALL_LOCAL += panels-link
CLEAN_LOCAL += panels-unlink
.PHONY: panels-link panels-unlink
panels-link:
	@test -d panels || { rm -f panels && ln -s $(srcdir)/conf/panels panels; }
panels-unlink:
	rm -f panels
