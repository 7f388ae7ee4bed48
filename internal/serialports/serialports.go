// Package serialports lists the serial ports with what USB tells of them. It opens none.
package serialports

import (
	"fmt"
	"slices"
	"strings"
)

// Port is a serial port of this computer.
type Port struct {
	Name string `json:"name"`
	USB  *USB   `json:"usb"` // nil if it is not on USB, or the system doesn't tell
	// Alias is a name that stays when the adapter is plugged in again; "" if there is none.
	Alias string `json:"alias"`
}

// USB is what an adapter says of itself. Each text but the IDs may be missing.
type USB struct {
	VendorID  string `json:"vendor_id"` // four hex digits, in lower case
	ProductID string `json:"product_id"`
	Maker     string `json:"maker"`
	Product   string `json:"product"`
	Serial    string `json:"serial"`
}

// ID is the usual spelling of both IDs: 0403:6001.
func (u USB) ID() string { return u.VendorID + ":" + u.ProductID }

// String gives maker, product and IDs.
func (u USB) String() string {
	name := u.Product
	if !strings.HasPrefix(name, u.Maker) {
		name = strings.TrimSpace(u.Maker + " " + name)
	}
	if name == "" {
		return "USB " + u.ID()
	}
	return fmt.Sprintf("%s (%s)", name, u.ID())
}

// List returns the ports by name, COM9 before COM10. Pseudo-terminals are missing from it.
func List() ([]Port, error) {
	ports, err := list()
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w; type the port's name instead", err)
	}
	return sorted(ports), nil
}

func sorted(ports []Port) []Port {
	key := func(p Port) string {
		stem := strings.TrimRight(p.Name, "0123456789")
		return fmt.Sprintf("%s%10s", stem, p.Name[len(stem):])
	}
	slices.SortFunc(ports, func(a, b Port) int { return strings.Compare(key(a), key(b)) })
	return ports
}
