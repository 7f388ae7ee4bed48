package sim_test

import (
	"os"
	"testing"
	"time"

	"stagewright/device/sim"
)

func storedState(t *testing.T, name string) sim.Options {
	t.Helper()
	state, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return sim.Options{State: state}
}

// The state was stored just after "E @1 M1 V100 T20000 G", at the time at which a synctest bubble starts.
func TestMX4QStateOfVersion3LoadsAndGoesOn(t *testing.T) {
	simulate(t, "mx4q", storedState(t, "mx4q-version3.json"), func(h *host) {
		time.Sleep(time.Hour)
		mx4qHost{h}.script("@=@01 V=V0100")
		mx4qHost{h}.wantCount(0x20000)
	})
}

// The same, just after "MPI A8 V10 D51200 G".
func TestPWXStateOfVersion3LoadsAndGoesOn(t *testing.T) {
	simulate(t, "pwx", storedState(t, "pwx-version3.json"), func(h *host) {
		pwxHost{h}.hear(2, "DN\r")
		pwxHost{h}.send("PR", "*0:51200\r")
	})
}
