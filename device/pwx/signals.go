package pwx

import (
	"context"
	"fmt"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var _ device.Signaller = (*driver)(nil)

// input is a bit of a report.
type input struct {
	device.Signal
	report string
	bit    int
}

func inputs() []input {
	list := []input{
		{device.Signal{Name: "LIMIT+", Label: "Positive limit switch", Group: "Switches"}, "RA1", 0},
		{device.Signal{Name: "LIMIT-", Label: "Negative limit switch", Group: "Switches"}, "RA1", 1},
		{device.Signal{Name: "HOME", Label: "Home sensor", Group: "Switches"}, "RA1", 2},
	}
	for n := 1; n <= 5; n++ {
		list = append(list, input{device.Signal{Name: fmt.Sprint("TR", n), Label: fmt.Sprintf("Trigger %d", n), Group: "Triggers"}, "RA1", 2 + n})
	}
	for n := 1; n <= 3; n++ {
		list = append(list, input{device.Signal{Name: fmt.Sprint("SEQ", n), Label: fmt.Sprintf("Sequence input %d", n), Group: "Sequence inputs"}, "RA3", n - 1})
	}
	return list
}

var outputs = []string{"OUT1", "OUT2", "OUT3"}

func (d *driver) Signals(device.Axis) (signals []device.Signal) {
	for _, in := range inputs() {
		signals = append(signals, in.Signal)
	}
	for i, name := range outputs {
		signals = append(signals, device.Signal{Name: name, Label: fmt.Sprintf("Output %d", i+1), Group: "Outputs", Output: true})
	}
	return signals
}

func (d *driver) ReadSignals(ctx context.Context, axis device.Axis) (map[string]float64, error) {
	if err := d.checkAxis(axis); err != nil {
		return nil, err
	}
	replies, err := d.ask(ctx, line.Poll, axis, "RA1", "RA3")
	if err != nil {
		return nil, err
	}
	levels := map[string]float64{}
	for _, in := range inputs() {
		levels[in.Name] = float64(replies[in.report] >> in.bit & 1)
	}
	return levels, nil
}

// SetSignal claims no axis, so that it works during a move.
func (d *driver) SetSignal(ctx context.Context, axis device.Axis, name string, amount float64) error {
	index := slices.Index(outputs, name)
	switch {
	case index < 0:
		return fault.Inputf("a PWX has no output %q; it has OUT1, OUT2 and OUT3", name)
	case amount != 0 && amount != 1:
		return fault.Inputf("%s is 0 or 1, not %g", name, amount)
	}
	if err := d.checkAxis(axis); err != nil {
		return err
	}
	return d.set(ctx, axis, fmt.Sprintf("O%d%d", index+1, int(amount)))
}
