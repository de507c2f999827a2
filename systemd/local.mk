# The plain units and their @ templates come from the same two files.
daemonunitdir = $(systemdsystemunitdir)
daemonunit_DATA = systemd/epaperd.service systemd/epaperd.socket \
	systemd/epaperd@.service systemd/epaperd@.socket
sysusers_DATA = systemd/epaperd.conf
dist_udevrules_DATA = systemd/60-epaperd.rules

EXTRA_DIST += systemd/epaperd.service.in systemd/epaperd.socket.in systemd/epaperd.sysusers \
	debian tests/system
CLEANFILES += $(daemonunit_DATA) $(sysusers_DATA)

# $(call fill_daemon_unit,NAME,UNIT,STATE,LABEL)
fill_daemon_unit = $(MKDIR_P) systemd && $(SED) -e 's|[@]bindir[@]|$(bindir)|g' \
	-e 's|[@]NAME[@]|$(1)|g' -e 's|[@]UNIT[@]|$(2)|g' -e 's|[@]STATE[@]|$(3)|g' \
	-e 's|[@]LABEL[@]|$(if $(4), $(4))|g' $< >$@

systemd/epaperd.service systemd/epaperd.socket: systemd/epaperd.%: systemd/epaperd.%.in Makefile
	$(AM_V_GEN)$(call fill_daemon_unit,epaperd,epaperd,epaperd,)

systemd/epaperd@.service systemd/epaperd@.socket: systemd/epaperd@.%: systemd/epaperd.%.in Makefile
	$(AM_V_GEN)$(call fill_daemon_unit,%i,epaperd@%i,epaperd/%i,%i)

systemd/epaperd.conf: systemd/epaperd.sysusers
	$(AM_V_GEN)$(MKDIR_P) systemd && cp $< $@
