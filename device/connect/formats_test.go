package connect

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/internal/version"
)

func TestFormat1OfTheLedgerStaysReadable(t *testing.T) {
	got := must((&ledger{path: "testdata/borrowed-1.toml"}).read())
	if want := []device.Loan{{Axis: 1, Name: "PVEL", Original: 503316, Borrowed: 16777}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFormat1OfTheMemoryStaysReadable(t *testing.T) {
	if got := must((&memory{path: "testdata/remembered-1.toml"}).Recall(2)); !maps.Equal(got, device.Values{"V": 1500}) {
		t.Errorf("got %v", got)
	}
}

// loggedUnit is as much of a PS 35 as a traffic log asks for.
type loggedUnit struct{ device.Controller }

func (loggedUnit) Model() device.Model       { return must(Find(Models(), "ps35")) }
func (loggedUnit) Identity() device.Identity { return device.Identity{Firmware: "PS35-V5.3"} }

func TestATrafficLogIsWrittenInFormat1(t *testing.T) {
	want := strings.Replace(string(must(os.ReadFile("testdata/traffic-1.txt"))), "VERSION", version.Number, 1)
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(time.Date(2026, 1, 2, 12, 0, 0, 0, time.Local)))
		var traffic Traffic
		for i, data := range []string{"?CNT1\r", "25", "0\r"} {
			traffic.add(i == 0, []byte(data))
			time.Sleep(20 * time.Millisecond)
		}
		if got := string(traffic.Report("COM3", loggedUnit{})); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	})
}
