package ps3x

import (
	"errors"
	"math"
	"testing"

	"stagewright/device"
	"stagewright/internal/fault"
)

func TestSignalsInEveryDialect(t *testing.T) {
	inEveryDialect(t, []string{"SLMIN2=100", "LMK2=01"}, func(r *rig, _, _ device.Raw) {
		ctx := r.t.Context()
		// Input 2 alone is the mask that reads 10 in bits, and 2 in decimal.
		r.must(errors.Join(r.sim.SetInput(0, "input2", 3.3), r.sim.SetInput(0, "input8", 1), r.sim.SetInput(0, "emergency", 1), r.sim.SetInput(2, "home", 1),
			r.SetSignal(ctx, 2, "OUT4", 1), r.SetSignal(ctx, 2, "OUT1", 1), r.SetSignal(ctx, 2, "OUT1", 0), r.SetSignal(ctx, 2, "PWM2", 55), r.SetSignal(ctx, 2, "AXOUT", 1)))
		r.inspects(2, "axis-output", "1")
		before := len(r.sent)
		got, err := r.ReadSignals(ctx, 2)
		r.must(err)
		if exchanges := len(r.sent) - before; exchanges != 16 {
			r.t.Errorf("took %d exchanges", exchanges)
		}
		want := map[string]float64{"IN2": 1, "AIN2": 3.3, "AIN8": 1, "EMERGENCY": 1, "HOME": 1, "OUT4": 1, "PWM2": 55, "SLMIN": 1}
		for _, signal := range r.Signals(2) {
			amount, read := got[signal.Name]
			if read == (signal.Name == "AXOUT") || math.Abs(amount-want[signal.Name]) > 0.005 && (signal.Group != "Axis signals" || signal.Name == "HOME") {
				r.t.Errorf("%s is %g, read: %v", signal.Name, amount, read)
			}
		}
	})
}

func TestSwitchSignalsFollowTheSlide(t *testing.T) {
	onRig(t, "ps30", []string{"INIT1"}, func(r *rig) {
		free, err := r.ReadSignals(r.t.Context(), 1)
		r.must(err)
		r.fails(r.MoveBy(r.t.Context(), 1, -10*mm, nil), "limit switch")
		got, err := r.ReadSignals(r.t.Context(), 1)
		if err != nil || got["MINSTOP"] != 1 || got["MAXSTOP"] != 0 || got["MINPIN"] == free["MINPIN"] || got["MAXPIN"] != free["MAXPIN"] {
			r.t.Errorf("got %v (%v), before %v", got, err, free)
		}
	})
}

func TestOutputsAreGuarded(t *testing.T) {
	onRig(t, "ps35", []string{"HBCH3=1", "TERM=0"}, func(r *rig) {
		ctx := r.t.Context()
		for name, amount := range map[string]float64{"IN1": 1, "OUT6": 1, "OUT1": 0.5, "PWM2": 101, "AXOUT": math.NaN(), "": 0} {
			if err := r.SetSignal(ctx, 1, name, amount); !fault.IsInput(err) {
				r.t.Errorf("%s=%g: %v", name, amount, err)
			}
		}
		if r.fails(r.SetSignal(ctx, 1, "PWM1", 50), "holding brake of axis 3"); len(r.commands()) > 0 {
			r.t.Errorf("sent %v", r.commands())
		}
		r.losing(func(line string) bool { return line == "OUTPUT2=1" })
		r.fails(r.SetSignal(ctx, 1, "OUT2", 1), "doesn't read back")
	})
}

func TestHoldingBrakeFollowsItsRows(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		r.must(r.write(1, device.Values{"HBCH": 2, "HBFV": 90, "HBSV": 20, "HBTI": 10}))
		r.must(r.PowerOn(r.t.Context(), 1))
		if got, err := r.ReadSignals(r.t.Context(), device.Global); err != nil || got["PWM2"] != 20 {
			r.t.Errorf("got %v (%v)", got, err)
		}
	})
}
