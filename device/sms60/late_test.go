package sms60

import (
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
	"stagewright/internal/faultline"
)

// A second delay can look like the end of the replies that the first has held up.
func TestNoSettingGetsAnothersReplyAfterTwoDelays(t *testing.T) {
	const step = 50 * time.Millisecond
	factory := []struct {
		name  string
		value device.Raw
	}{{"ACC", 5}, {"VEL", 237}, {"LVEL", 118}}
	synctest.Test(t, func(t *testing.T) {
		simulator, err := sim.New("sms60", sim.Options{CommandTime: step})
		if err != nil {
			t.Fatal(err)
		}
		cable := faultline.New(simulator.Connect(), faultline.Options{})
		controller, err := Open(t.Context(), cable, drive.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = controller.Close() }()
		for first := 11 * step; first < 30*step; first += step {
			for second := step; second < 30*step; second += step {
				cable.Plant(faultline.Fault{Kind: faultline.Late, Way: faultline.ToHost, Delay: first})
				cable.Plant(faultline.Fault{Kind: faultline.Late, Way: faultline.ToHost, At: len("5\r"), Delay: second})
				for i := range 3 * len(factory) {
					want := factory[i%len(factory)]
					got, err := controller.Read(t.Context(), 1, want.name)
					if err == nil && got != want.value || err != nil && i >= len(factory) {
						t.Errorf("after delays of %v and %v, %s is read as %d (%v)", first, second, want.name, got, err)
					}
				}
				time.Sleep(5 * time.Second)
			}
		}
	})
}
