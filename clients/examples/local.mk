exampledir = $(docdir)/examples
dist_example_SCRIPTS = \
	clients/examples/clock \
	clients/examples/python-client \
	clients/examples/python-dashboard \
	clients/examples/socat-client \
	clients/examples/system-status \
	clients/examples/unit-failed \
	clients/examples/wifi-qr
dist_example_DATA = \
	clients/examples/epaper-system-status.service \
	clients/examples/epaper-system-status.timer \
	clients/examples/epaper-unit-failed@.service \
	clients/examples/home-assistant.yaml
