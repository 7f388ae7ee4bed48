package connect

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"
)

func TestPortsAreReadFromSysfs(t *testing.T) {
	root := t.TempDir()
	link := func(target string) *fstest.MapFile {
		return &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(target)}
	}
	if err := os.CopyFS(root, fstest.MapFS{
		"usb/1-2/idVendor": {Data: []byte("0403\n")}, "usb/1-2/idProduct": {Data: []byte("6001\n")}, "usb/1-2/serial": {Data: []byte("A1\n")},
		"usb/1-2/1-2:1.0/ttyUSB0/port_number": {}, "board/serial8250/driver": {},
		"tty/ttyS0/type": {Data: []byte("4\n")}, "tty/ttyS1/type": {Data: []byte("0\n")}, "tty/ttyS1/device": link("../../board/serial8250"), "tty/tty1/dev": {},
		"tty/ttyUSB0/device": link("../../usb/1-2/1-2:1.0/ttyUSB0"), "tty/ttyS0/device": link("../../board/serial8250"),
	}); err != nil {
		t.Fatal(err)
	}
	if got, err := portsIn(filepath.Join(root, "tty")); err != nil || !slices.Equal(got, []string{"/dev/ttyS0", "/dev/ttyUSB0"}) {
		t.Errorf("got %v, %v", got, err)
	}
	if got := usbPortsIn(filepath.Join(root, "tty")); !slices.Equal(got, []usbPort{{"/dev/ttyUSB0", "0403:6001", "A1"}}) {
		t.Errorf("got %v", got)
	}
}
