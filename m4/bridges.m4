# The optional HTTP and MQTT bridges.
AC_DEFUN([EPAPERD_BRIDGES], [
  EPAPERD_OPTIONAL([MICROHTTPD], [http], [libmicrohttpd >= 0.9.71], [libmicrohttpd-dev],
    [epaper-http])
  EPAPERD_OPTIONAL([MOSQUITTO], [mqtt], [libmosquitto >= 2.0], [libmosquitto-dev], [epaper-mqtt])
])
