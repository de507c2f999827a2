dist_man_MANS += man/epaperd.8 man/epaperd-protocol.7
