package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// What the 25-pin connector has.
const (
	inputs     = 8
	outputs    = 5
	pwmOutputs = 2

	analogTop   = 1023 // the reading at analogVolts
	analogVolts = 5.0
)

var _ device.Signaller = (*driver)(nil)

// source is a query that gives one amount, or a mask of levels.
type source struct {
	query   string
	ofAxis  bool
	width   int             // of a mask; 0 for an amount
	perRaw  float64         // of an amount
	signals []device.Signal // of a mask, from bit 0 up; one without a name is left out
}

// levels makes signals of pairs of a name and a label.
func levels(group string, pairs ...string) (signals []device.Signal) {
	for pair := range slices.Chunk(pairs, 2) {
		signals = append(signals, device.Signal{Name: pair[0], Label: pair[1], Group: group})
	}
	return signals
}

func numbered(count int, pattern device.Signal) []device.Signal {
	signals := make([]device.Signal, count)
	for i := range signals {
		signals[i] = pattern
		signals[i].Name, signals[i].Label = fmt.Sprint(pattern.Name, i+1), fmt.Sprint(pattern.Label, " ", i+1)
	}
	return signals
}

func (m *model) sources() []source {
	switches := levels("Switches", "MINSTOP", "Negative limit switch", "MINDEC", "Negative brake switch",
		"MAXDEC", "Positive brake switch", "MAXSTOP", "Positive limit switch", "STAGEERROR", "Output-stage error")
	if !m.brakeInputs {
		switches[1], switches[2] = device.Signal{}, device.Signal{}
	}
	all := []source{{query: "INPUTS", width: inputs, signals: numbered(inputs, device.Signal{Name: "IN", Label: "Input", Group: "Digital inputs"})}}
	for i, signal := range numbered(inputs, device.Signal{Name: "AIN", Label: "Input", Group: "Analog inputs", Unit: "V", Range: [2]float64{0, analogVolts}}) {
		all = append(all, source{query: fmt.Sprint("ANIN", i+1), perRaw: analogVolts / analogTop, signals: []device.Signal{signal}})
	}
	all = append(all,
		source{query: "ESTAT", ofAxis: true, width: len(switches), signals: switches},
		source{query: "LSTAT", ofAxis: true, width: 2, signals: levels("Switches", "SLMIN", "Below the software limit", "SLMAX", "Above the software limit")},
		source{query: "EMERGINP", width: 1, signals: levels("Switches", "EMERGENCY", "Emergency-stop input")},
		source{query: "AXSIGNALS", ofAxis: true, width: 16, signals: levels("Axis signals", "CHA", "Encoder A", "CHB", "Encoder B",
			"INDEX", "Encoder index", "HOME", "Encoder home", "MAXPIN", "Pin of the positive switch", "MINPIN", "Pin of the negative switch")},
		source{query: "OUTPUTS", width: outputs, signals: numbered(outputs, device.Signal{Name: "OUT", Label: "Output", Group: "Outputs", Output: true})},
	)
	for i, signal := range numbered(pwmOutputs, device.Signal{Name: "PWM", Label: "Power output", Group: "Outputs", Unit: "%", Range: [2]float64{0, 100}, Output: true}) {
		all = append(all, source{query: fmt.Sprint("OPWM", i+1), perRaw: 1, signals: []device.Signal{signal}})
	}
	return all
}

// axisOutput cannot be read.
var axisOutput = device.Signal{Name: "AXOUT", Label: "Axis output pin", Group: "Outputs", Output: true}

func (d *driver) Signals(axis device.Axis) (signals []device.Signal) {
	for _, s := range d.model.sources() {
		if !s.ofAxis || axis != device.Global {
			signals = append(signals, s.signals...)
		}
	}
	if axis != device.Global {
		signals = append(signals, axisOutput)
	}
	return slices.DeleteFunc(signals, func(s device.Signal) bool { return s.Name == "" })
}

// number asks for a value that is no row of the table. width is that of a mask, or 0.
func (d *driver) number(ctx context.Context, priority line.Priority, axis device.Axis, name string, width int) (value device.Raw, err error) {
	err = d.line.Do(ctx, priority, func(w *line.Wire) error {
		value, err = d.protocol.read(w, &device.Parameter{Name: name, Bits: make([]string, width)}, axis)
		return err
	})
	return value, err
}

// ReadSignals takes one exchange for each mask and each amount: no query gives several analog inputs.
func (d *driver) ReadSignals(ctx context.Context, axis device.Axis) (map[string]float64, error) {
	if axis != device.Global {
		if err := d.checkAxis(axis); err != nil {
			return nil, err
		}
	}
	amounts := map[string]float64{}
	for _, s := range d.model.sources() {
		scope := device.Global
		if s.ofAxis {
			scope = axis
		}
		if _, lacked := d.lacking.Load(s.query); lacked || s.ofAxis && axis == device.Global {
			continue
		}
		value, err := d.number(ctx, line.Poll, scope, s.query, s.width)
		switch {
		case errors.Is(err, device.ErrUnsupported):
			d.lacking.Store(s.query, true)
		case isWrongState(err): // as on an axis that is not in use
		case err != nil:
			return nil, err
		case s.width == 0:
			amounts[s.signals[0].Name] = float64(value) * s.perRaw
		default:
			for bit, signal := range s.signals {
				amounts[signal.Name] = float64(value >> bit & 1)
			}
		}
	}
	delete(amounts, "")
	return amounts, nil
}

func (d *driver) SetSignal(ctx context.Context, axis device.Axis, name string, amount float64) error {
	signals := d.Signals(axis)
	i := slices.IndexFunc(signals, func(s device.Signal) bool { return s.Name == name && s.Output })
	if i < 0 {
		return fault.Inputf("there is no output %s; a %s has OUT1 to OUT%d, PWM1 and PWM2, and AXOUT on each axis", name, d.model.name, outputs)
	}
	number := int(name[len(name)-1] - '0')
	switch {
	case signals[i].Unit != "":
		return d.setPWM(ctx, number, amount)
	case amount != 0 && amount != 1:
		return fault.Inputf("%s is 0 or 1, not %g", name, amount)
	case name == axisOutput.Name:
		_, err := d.put(ctx, axis, "AXOUTPUT", device.Raw(amount))
		return err
	}
	if err := d.command(ctx, fmt.Sprintf("OUTPUT%d=%g", number, math.Abs(amount)), replyTimeout); err != nil {
		return err
	}
	mask, err := d.number(ctx, line.Normal, device.Global, "OUTPUTS", outputs)
	if err == nil && float64(mask>>(number-1)&1) != amount {
		return fmt.Errorf("%s was set to %g but doesn't read back so; try again, and check that no stand-alone program drives it", name, amount)
	}
	return err
}

// setPWM leaves a holding brake alone: opened by hand, it would drop its load.
func (d *driver) setPWM(ctx context.Context, number int, percent float64) error {
	if !(percent >= 0 && percent <= 100) {
		return fault.Inputf("PWM%d takes 0 to 100 %%, not %g", number, percent)
	}
	for _, axis := range d.identity.Axes {
		channel, err := d.Read(ctx, axis, "HBCH")
		if err != nil && !errors.Is(err, device.ErrUnsupported) {
			return err
		}
		if int(channel) == number {
			return fmt.Errorf("PWM%d drives the holding brake of %v; to use it for something else, set that axis's HBCH to 0", number, axis)
		}
	}
	_, err := d.put(ctx, device.Global, fmt.Sprint("OPWM", number), device.Raw(math.Round(percent)))
	return err
}
