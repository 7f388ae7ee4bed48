package serialports

import (
	"io/fs"
	"os"
	"reflect"
	"testing"
	"testing/fstest"
)

func TestPortsAreReadFromSysfs(t *testing.T) {
	root := t.TempDir()
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text + "\n")} }
	link := func(target string) *fstest.MapFile {
		return &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(target)}
	}
	if err := os.CopyFS(root, fstest.MapFS{
		"sys/usb/1-2/idVendor": file("0403"), "sys/usb/1-2/idProduct": file("6001"), "sys/usb/1-2/serial": file("A1"),
		"sys/usb/1-2/manufacturer": file("FTDI"), "sys/usb/1-2/product": file("FT232R\tUSB UART"),
		"sys/usb/1-2/1-2:1.0/ttyUSB10/port_number": {}, "sys/class/tty/ttyUSB10/device": link("../../../usb/1-2/1-2:1.0/ttyUSB10"),
		"dev/serial/by-id/usb-FTDI_A1-if00-port0": link("../../ttyUSB10"),

		"sys/usb/1-3/idVendor": file("1a86"), "sys/usb/1-3/idProduct": file("7523"),
		"sys/usb/1-3/1-3:1.0/ttyUSB9/port_number": {}, "sys/class/tty/ttyUSB9/device": link("../../../usb/1-3/1-3:1.0/ttyUSB9"),

		"sys/board/serial8250/driver": {}, "sys/class/tty/tty1/dev": {},
		"sys/class/tty/ttyS0/type": file("4"), "sys/class/tty/ttyS0/device": link("../../../board/serial8250"),
		"sys/class/tty/ttyS1/type": file("0"), "sys/class/tty/ttyS1/device": link("../../../board/serial8250"),
	}); err != nil {
		t.Fatal(err)
	}
	want := []Port{
		{Name: root + "/dev/ttyS0"},
		{Name: root + "/dev/ttyUSB9", USB: &USB{VendorID: "1a86", ProductID: "7523"}},
		{root + "/dev/ttyUSB10", &USB{"0403", "6001", "FTDI", "FT232R USB UART", "A1"}, root + "/dev/serial/by-id/usb-FTDI_A1-if00-port0"},
	}
	if got := InSysfs(root); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestAnAdapterIsNamedByWhatItTells(t *testing.T) {
	for want, usb := range map[string]USB{
		"FTDI FT232R (0403:6001)": {Maker: "FTDI", Product: "FT232R"},
		"FTDI cable (0403:6001)":  {Maker: "FTDI", Product: "FTDI cable"},
		"FTDI (0403:6001)":        {Maker: "FTDI"},
		"USB 0403:6001":           {},
	} {
		if usb.VendorID, usb.ProductID = "0403", "6001"; usb.String() != want {
			t.Errorf("got %q, want %q", usb, want)
		}
	}
}
