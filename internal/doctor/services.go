package doctor

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"stagewright/internal/serialports"
)

const reloadRules = "sudo udevadm control --reload"

// checkModemManager warns of the service that looks for a modem on each new USB port.
func (c computer) checkModemManager(p *PortReport, running processes) {
	if p.USB == nil || !running.run("ModemManager") {
		return
	}
	number := serialports.Attribute(c.path("sys/class/tty", filepath.Base(p.Name)), "dev")
	properties := strings.Fields(serialports.Attribute(c.path("run/udev/data"), "c"+number))
	if slices.Contains(properties, "E:ID_MM_DEVICE_IGNORE=1") || slices.Contains(properties, "E:ID_MM_PORT_IGNORE=1") {
		p.add(finding(Fine, "modem-manager-ignores", "ModemManager is running, but has been told to leave it alone."))
		return
	}
	p.add(finding(Warning, "modem-manager", "ModemManager is running. It may hold a port that has just been plugged in, and send modem commands to the controller. Add this udev rule, then plug the adapter in again.").
		fixedBy(`echo 'ATTRS{idVendor}=="%[1]s", ATTRS{idProduct}=="%[2]s", ENV{ID_MM_DEVICE_IGNORE}="1"' | sudo tee /etc/udev/rules.d/70-stagewright-%[1]s-%[2]s.rules && %[3]s`,
			p.USB.VendorID, p.USB.ProductID, reloadRules))
}

// checkBrltty warns of the service for braille displays, some of which have the IDs of common adapters.
// It takes such an adapter from its driver, so that the port vanishes.
func (c computer) checkBrltty(running processes) []Finding {
	if !running.run("brltty") {
		return nil
	}
	f := finding(Warning, "brltty", "brltty is running. It takes some USB adapters for braille displays, and their port then vanishes. If yours is missing and nobody here uses such a display, switch its udev rules off and restart the computer.")
	if taken := c.takenFromDrivers(); len(taken) > 0 {
		f = finding(Problem, "brltty", fmt.Sprintf("brltty is running, and has probably taken this for a braille display: %s. If that is your adapter and nobody here uses such a display, switch its udev rules off and restart the computer.", strings.Join(taken, ", ")))
	}
	var steps []string
	for _, folder := range []string{"usr/lib", "lib"} {
		rules, _ := filepath.Glob(c.path(folder, "udev/rules.d/*brltty*.rules"))
		for _, path := range rules { // an empty rule of the same name in /etc overrides it
			if step := "sudo ln -s /dev/null /etc/udev/rules.d/" + filepath.Base(path); !slices.Contains(steps, step) {
				steps = append(steps, step)
			}
		}
	}
	if len(steps) == 0 { // it was started in another way
		steps = []string{"sudo systemctl mask --now brltty.service brltty-udev.service"}
	}
	return []Finding{f.fixedBy("%s", strings.Join(steps, " && "))}
}

// takenFromDrivers names the USB devices that a program drives by itself.
func (c computer) takenFromDrivers() (names []string) {
	links, _ := filepath.Glob(c.path("sys/bus/usb/devices/*/driver"))
	for _, link := range links {
		driver, _ := os.Readlink(link)
		if usb := serialports.USBAbove(filepath.Dir(link)); usb != nil && filepath.Base(driver) == "usbfs" {
			names = append(names, usb.String())
		}
	}
	return slices.Compact(names)
}
