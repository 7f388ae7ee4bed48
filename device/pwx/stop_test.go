package pwx

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

// ignoringS stands for a drive on which only K ends a wait, as the troubleshooting page has it.
func ignoringS(burst string) string {
	return regexp.MustCompile(`\b[0-7]S\b`).ReplaceAllString(burst, "")
}

func TestStopEndsWaitsAndLoopsThatOutlastS(t *testing.T) {
	for _, left := range []string{"0TR1 0G", "0PS 0G", "0L5 0G", "0XD0 0T9 0G 0XT 0XR0", "0L999 0T1 0N"} {
		onRig(t, sim.Options{Setup: []string{"0A5 0V1 0D25600"}}, func(r *rig) {
			r.elsewhere(left)
			r.altering(ignoringS)
			r.must(r.Stop(r.t.Context()))
			if sent, now := r.commands(), r.now(0); !strings.Contains(sent, "0K") || now.State != device.Ready {
				t.Errorf("after %q it sent %q, and the axis is %+v", left, sent, now)
			}
			time.Sleep(20 * time.Second)
			r.standsAt(0, 4)
		})
	}
}

func TestStopKeepsTheModeAndSparesAMotorThatBrakes(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.elsewhere("0MPA 0A5 0V5 0D2000000 0L1 0G 0N")
		time.Sleep(2 * time.Second)
		r.must(r.Stop(r.t.Context()))
		if sent := r.commands(); sent != "0S" {
			t.Errorf("sent %q", sent)
		}
		time.Sleep(2 * time.Second)
		r.elsewhere("0TR1")
		r.altering(ignoringS)
		r.must(r.Stop(r.t.Context()))
		r.holds(0, device.Values{"RM": 1, "RA2": 0})
	})
}

func TestTextIsWholeWhenItComesLateOrItsQueryIsSpoiled(t *testing.T) {
	onRig(t, sim.Options{CommandTime: 90 * time.Millisecond, Setup: []string{"XD2 A5 V1 XT"}}, func(r *rig) {
		spoiled := false
		r.altering(func(burst string) string {
			if strings.Contains(burst, "XU") && !spoiled {
				burst, spoiled = "0XV2\r", true
			}
			return burst
		})
		if text, err := r.text(r.t.Context(), 0, "XU2"); text != "A5 V1" || err != nil {
			t.Errorf("got %q (%v)", text, err)
		}
	})
}

func TestRawLinesAreInspected(t *testing.T) {
	onRig(t, sim.Options{Axes: []int{1, 2}}, func(r *rig) {
		for text, want := range map[string][]device.Axis{"1xd3 g xt 2sz1": {1, 2}, "2XP8": {2}, "1PR 2K 2Z": nil, "5SZ1": nil} {
			if got := r.Affects(text); !slices.Equal(got, want) {
				t.Errorf("%q affects %v", text, got)
			}
		}
		_, err := r.Send(r.t.Context(), "1L5 G")
		r.fails(err, "from L to N in one line")
	})
}
