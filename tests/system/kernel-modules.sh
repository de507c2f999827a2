# shellcheck shell=bash
# shellcheck disable=SC2154 # common.sh sets root and source_dir
# Debian's kernels ship neither gpio-sim nor gpio-mockup, and QEMU's PC has no SPI controller.

# build_modules SUITE KERNEL: leaves gpio-sim.ko and spi-tap.ko in $modules. The first is the
# kernel's own code, from Debian's linux-source package.
build_modules() {
	local series
	series=$(echo "$2" | cut -d. -f1,2)
	use_root "package-$1" "$1"
	modules=$root/work/modules-$2
	if [ ! -e "$modules/irq_sim.c" ]; then
		root_apt install build-essential xz-utils "linux-headers-$2" "linux-source-$series"
		step "unpacking gpio-sim"
		mkdir -p "$modules"
		in_root "cd ${modules#"$root"}
			tar -xf /usr/src/linux-source-$series.tar.xz --transform 's|.*/||' --wildcards \
				'*/drivers/gpio/gpio-sim.c' '*/drivers/gpio/gpiolib.h' '*/kernel/irq/irq_sim.c'
			mv gpio-sim.c gpio_sim.c"
	fi
	cp -u "$source_dir/tests/system/guest/spi-tap.kc" "$modules/spi-tap.c"
	# irq_sim is meant to be built in, and uses one function that modules may not call.
	cat >"$modules/Kbuild" <<-'EOF'
		obj-m := gpio-sim.o spi-tap.o
		gpio-sim-y := gpio_sim.o irq_sim.o
		CFLAGS_irq_sim.o := -include $(src)/no_irq_to_desc.h
	EOF
	[ -e "$modules/no_irq_to_desc.h" ] || cat >"$modules/no_irq_to_desc.h" <<-'EOF'
		#include <linux/irq.h>
		#define irq_to_desc(irq) irq_data_to_desc(irq_get_irq_data(irq))
	EOF
	step "building the kernel modules"
	in_root "make -s -C /lib/modules/$2/build M=${modules#"$root"} modules"
}
