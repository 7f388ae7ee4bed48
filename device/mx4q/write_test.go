package mx4q

import (
	"math/rand/v2"
	"testing"

	"stagewright/device"
	"stagewright/device/sim"
)

// The simulator refuses a write that breaks the rule, which the read-back would show.
func TestAAndVKeepTheirRuleAtEveryMoment(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	onRig(t, sim.Options{}, func(r *rig) {
		for range 40 {
			a := 1 + random.Int64N(0x7FFF)
			wanted := device.Values{"A": device.Raw(a), "V": device.Raw(0xFFFE - a - random.Int64N(3))}
			r.write(1, wanted)
			r.holds(1, wanted)
		}
		r.commands()
		r.fails(r.Write(r.t.Context(), 1, nil, device.Values{"V": 0xFFFD}, nil), "add up")
		r.hasSent("")
	})
}

func TestGainsNeverMeetTheHigherCurrentLimit(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.write(1, device.Values{"Y": 0x30, "KP": 0x28})
		r.hasSent("Y30 C280220")
		r.write(1, device.Values{"Y": 0x40, "KP": 0x20})
		r.hasSent("C200220 Y40")
	})
}

func TestFieldsLeaveTheOtherBitsAlone(t *testing.T) {
	onRig(t, sim.Options{Setup: []string{"D0011F0", "F69"}}, func(r *rig) {
		r.write(0, device.Values{"DVV": 0x22, "STMOD": 2, "XSS": 5})
		r.hasSent("X404005 D0022F0 F+02 F-01")
		r.through(cable{back: func(text, reply string) string {
			if text == "D" {
				return "\x06" + telegram("DAB22F0")
			}
			return reply
		}})
		r.write(0, device.Values{"DII": 0xF0})
		r.hasSent("DAB22F0")
	})
}

func TestWriteRefuses(t *testing.T) {
	onAxis(t, func(r *rig) {
		write := func(from, changes device.Values) error { return r.Write(r.t.Context(), 1, from, changes, nil) }
		r.fails(write(nil, device.Values{"C": 1}), "KP, KI, KD")
		r.fails(write(nil, device.Values{"P": 1}), "cannot be written")
		r.fails(write(nil, device.Values{"Y": 0x80}), "out of range")
		r.fails(write(nil, device.Values{"U": 1 << 23}), "out of range")
		r.fails(write(device.Values{"KI": 9}, device.Values{"KI": 1}), "since the review")
		r.hasSent("")
		r.through(replacing("Y10", telegram("Y11")))
		r.fails(write(nil, device.Values{"Y": 0x10, "KP": 1}), "reads back as 17")
		r.hasSent("Y10")
		r.elsewhere("@1", "T10000", "G")
		r.fails(write(nil, device.Values{"Y": 0x20}), "Moving")
	})
}
