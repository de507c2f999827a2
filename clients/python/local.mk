# Plain files, so that neither the build nor the install needs Python.
pyclientdir = $(pythonpackagesdir)/epaperd
dist_pyclient_DATA = \
	clients/python/epaperd/__init__.py \
	clients/python/epaperd/__main__.py \
	clients/python/epaperd/_client.py \
	clients/python/epaperd/_connection.py \
	clients/python/epaperd/_redirect.py \
	clients/python/epaperd/_screen.py \
	clients/python/epaperd/_table_modules.py \
	clients/python/epaperd/py.typed

pyclientinkydir = $(pyclientdir)/_inky
dist_pyclientinky_DATA = \
	clients/python/epaperd/_inky/__init__.py \
	clients/python/epaperd/_inky/_board.py \
	clients/python/epaperd/_inky/_display.py \
	clients/python/epaperd/_inky/_models.py

pywavesharedir = $(pythonpackagesdir)/waveshare_epd
dist_pywaveshare_DATA = \
	clients/python/waveshare_epd/__init__.py \
	clients/python/waveshare_epd/_buffers.py \
	clients/python/waveshare_epd/_copies.py \
	clients/python/waveshare_epd/_glass.py \
	clients/python/waveshare_epd/_hardware.py \
	clients/python/waveshare_epd/_methods.py \
	clients/python/waveshare_epd/_models.py \
	clients/python/waveshare_epd/_panel.py \
	clients/python/waveshare_epd/_patterns.py \
	clients/python/waveshare_epd/epdconfig.py \
	clients/python/waveshare_epd/py.typed

# Never on Python's own path, where it would hide Pimoroni's library.
pyinkydir = $(pkgdatadir)/python/inky
dist_pyinky_DATA = clients/python/inky/__init__.py

EXTRA_DIST += clients/python/pyproject.toml
