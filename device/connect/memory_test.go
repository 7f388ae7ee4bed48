package connect

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"stagewright/device"
)

func TestKeptValuesAreLaidOverThoseOfTheirAxis(t *testing.T) {
	path := filepath.Join(t.TempDir(), "unit", "remembered.toml")
	for _, step := range []struct {
		axis   device.Axis
		values device.Values
	}{{5, device.Values{"A": 1, "V": 2}}, {0, device.Values{"V": 3}}, {5, device.Values{"V": -4}}, {device.Global, device.Values{"X": 5}}} {
		if err := (&memory{path: path}).Keep(step.axis, step.values); err != nil {
			t.Fatal(err)
		}
	}
	for axis, want := range map[device.Axis]device.Values{5: {"A": 1, "V": -4}, 0: {"V": 3}, device.Global: {"X": 5}, 1: {}} {
		if got := must((&memory{path: path}).Recall(axis)); !maps.Equal(got, want) {
			t.Errorf("%v: got %v, want %v", axis, got, want)
		}
	}
}

func TestABrokenMemoryIsNamedAndLeftAlone(t *testing.T) {
	m := &memory{path: filepath.Join(t.TempDir(), "remembered.toml")}
	for _, text := range []string{"", "[[", "format = 2", "format = 1\nV = 3", "format = 1\n[[axis]]\nvalues = {V = 'fast'}"} {
		if err := os.WriteFile(m.path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, recallErr := m.Recall(0)
		for _, err := range []error{recallErr, m.Keep(0, device.Values{"V": 1})} {
			if err == nil || !strings.Contains(err.Error(), m.path) {
				t.Errorf("%q: got %v", text, err)
			}
		}
		if now := must(os.ReadFile(m.path)); string(now) != text {
			t.Errorf("%q became %q", text, now)
		}
	}
}

func TestAUnitWithoutASerialNumberIsKnownByModelAndPort(t *testing.T) {
	folder := func(model, port, serial string) string {
		c := Connection{Port: port}
		c.settleIn(Options{Home: "data"}, must(Find(Models(), model)), device.Identity{Serial: serial})
		return filepath.Base(c.Folder)
	}
	if got := folder("ps35", "COM3", "0908") + " " + folder("pwx", "COM3", ""); got != "ps35-0908 pwx-COM3" {
		t.Errorf("got %s", got)
	}
	adapter := "/dev/serial/by-id/usb-Some_Maker_With_A_Long_Name_Quad_RS232_Converter_FT4ABCDE-if0"
	if folder("pwx", adapter+"0-port0", "") == folder("pwx", adapter+"1-port0", "") {
		t.Error("two ports of one adapter share a folder")
	}
}
