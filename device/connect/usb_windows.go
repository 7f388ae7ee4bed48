package connect

import "go.bug.st/serial/enumerator"

// usbPorts returns none if they cannot be listed; a port is then known only by its name.
func usbPorts() (ports []usbPort) {
	details, _ := enumerator.GetDetailedPortsList()
	for _, port := range details {
		if port.IsUSB {
			ports = append(ports, usbPort{port.Name, port.VID + ":" + port.PID, port.SerialNumber})
		}
	}
	return ports
}
