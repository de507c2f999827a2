# Plain files, so that neither the build nor the install needs Python.
pyclientdir = $(pythonpackagesdir)/epaperd
dist_pyclient_DATA = \
	clients/python/epaperd/__init__.py \
	clients/python/epaperd/__main__.py \
	clients/python/epaperd/_client.py \
	clients/python/epaperd/_connection.py \
	clients/python/epaperd/py.typed

pywavesharedir = $(pythonpackagesdir)/waveshare_epd
dist_pywaveshare_DATA = \
	clients/python/waveshare_epd/__init__.py \
	clients/python/waveshare_epd/_buffers.py \
	clients/python/waveshare_epd/_glass.py \
	clients/python/waveshare_epd/_panel.py \
	clients/python/waveshare_epd/epd1in54.py \
	clients/python/waveshare_epd/epd1in54_V2.py \
	clients/python/waveshare_epd/epd1in54b_V2.py \
	clients/python/waveshare_epd/epd2in13.py \
	clients/python/waveshare_epd/epd2in13_V2.py \
	clients/python/waveshare_epd/epd2in13_V3.py \
	clients/python/waveshare_epd/epd2in13_V4.py \
	clients/python/waveshare_epd/epd2in13b_V4.py \
	clients/python/waveshare_epd/epd2in66b.py \
	clients/python/waveshare_epd/epd2in7_V2.py \
	clients/python/waveshare_epd/epd2in9_V2.py \
	clients/python/waveshare_epd/epd2in9b_V4.py \
	clients/python/waveshare_epd/epd4in2_V2.py \
	clients/python/waveshare_epd/epdconfig.py \
	clients/python/waveshare_epd/py.typed

EXTRA_DIST += clients/python/pyproject.toml
