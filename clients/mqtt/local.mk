MQTT_UNITS = clients/mqtt/epaper-mqtt.service clients/mqtt/epaper-mqtt@.service
EXTRA_DIST += clients/mqtt/epaper-mqtt.8 clients/mqtt/epaper-mqtt.service.in

if HAVE_MOSQUITTO
bin_PROGRAMS += epaper-mqtt
dist_man_MANS += clients/mqtt/epaper-mqtt.8
dist_bridgeconf_DATA += clients/mqtt/epaper-mqtt.conf
bridgeunit_DATA += $(MQTT_UNITS)
endif

epaper_mqtt_SOURCES = \
	clients/mqtt/broker.c clients/mqtt/broker.h \
	clients/mqtt/config.c clients/mqtt/config.h \
	clients/mqtt/discovery.c clients/mqtt/discovery.h \
	clients/mqtt/inbox.c clients/mqtt/inbox.h \
	clients/mqtt/main.c \
	clients/mqtt/report.c clients/mqtt/report.h \
	clients/mqtt/terms.c clients/mqtt/terms.h \
	clients/mqtt/topics.c clients/mqtt/topics.h
epaper_mqtt_CPPFLAGS = $(AM_CPPFLAGS) $(MOSQUITTO_CFLAGS)
epaper_mqtt_LDADD = $(BRIDGE_LIBS) $(MOSQUITTO_LIBS)
epaper_mqtt_LDFLAGS = $(AM_LDFLAGS) -pthread

$(MQTT_UNITS): clients/mqtt/epaper-mqtt.service.in $(BRIDGE_UNIT_INPUTS)
	$(AM_V_GEN)$(fill_bridge_unit)
