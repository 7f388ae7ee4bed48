package mx4q

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var _ device.Signaller = (*driver)(nil)

// signal is some bits of a query's reply. An amount is at the top of its range when the reply is FF.
type signal struct {
	device.Signal
	query string
	mask  device.Raw
}

var signals = sync.OnceValue(func() (all []signal) {
	level := func(name, label, group, query string, mask device.Raw) {
		all = append(all, signal{device.Signal{Name: name, Label: label, Group: group, Output: query == "O"}, query, mask})
	}
	amount := func(name, label, query, unit string, top float64) {
		all = append(all, signal{device.Signal{Name: name, Label: label, Group: "Analog", Unit: unit, Range: [2]float64{0, top}}, query, 0xFF})
	}
	for bit, label := range []string{"Run", "Manual mode", "Forward", "Reverse", "Slow", "Home", "Go", "Capture"} {
		level(fmt.Sprint("DIO", bit), fmt.Sprintf("%s, pin %dc", label, 16+bit), "Digital inputs", "I0", 1<<bit)
	}
	for bit := range 8 {
		level(fmt.Sprint("AO", bit), fmt.Sprintf("Pin %dc", 24+bit), "Outputs, while S7 is ON", "O", 1<<bit)
	}
	level("STOP", "Stop input", "Switches", "E", stopInput)
	level("LIMIT", "Either limit switch", "Switches", "E", limitError)
	level("S7", "DIP switch 7", "Switches", "I1", 1<<6)
	for bit := range 8 {
		label := fmt.Sprintf("Bit %d", bit)
		if 1<<bit == preReference {
			label = "Pre-reference"
		}
		level(fmt.Sprint("OPTO", bit), label, "Current in the optocouplers", "IA", 1<<bit)
	}
	amount("UIN1", "Input 1, pin 17a", "I7", "V", 5)
	amount("UIN2", "Input 2, pin 18a", "I9", "V", 5)
	amount("CURRENT", "Motor current, of the rated one", "I3", "%", math.Round(0xFF*scales["I3"]))
	// The manual gives the voltage of full scale only for the two inputs.
	amount("P1", "Potentiometer for fast", "I6", "%", 100)
	amount("P2", "Potentiometer for slow", "I5", "%", 100)
	amount("P3", "Potentiometer for offset", "I4", "%", 100)
	amount("TYPE", "Output stage's type signal", "I2", "%", 100)
	return all
})

func (d *driver) Signals(device.Axis) (offered []device.Signal) {
	for _, s := range signals() {
		offered = append(offered, s.Signal)
	}
	return offered
}

// ReadSignals makes each query a request of its own, so that a stop waits for one at most.
func (d *driver) ReadSignals(ctx context.Context, axis device.Axis) (map[string]float64, error) {
	if err := d.checkAxis(axis); err != nil {
		return nil, err
	}
	amounts, replies := map[string]float64{}, device.Values{}
	for _, s := range signals() {
		if _, asked := replies[s.query]; !asked {
			err := d.talk(ctx, line.Poll, axis, func(u *unit) {
				if s.query == "E" {
					_, replies[s.query] = u.flags()
				} else {
					replies[s.query] = u.ask(s.query)
				}
			})
			if err != nil {
				return nil, err
			}
		}
		if bits := float64(replies[s.query] & s.mask); s.Unit == "" {
			amounts[s.Name] = min(bits, 1)
		} else {
			amounts[s.Name] = math.Round(bits/0xFF*s.Range[1]*100) / 100
		}
	}
	return amounts, nil
}

func (d *driver) SetSignal(ctx context.Context, axis device.Axis, name string, amount float64) error {
	i := slices.IndexFunc(signals(), func(s signal) bool { return s.Output && s.Name == name })
	if i < 0 || amount != 0 && amount != 1 {
		return fault.Inputf("%s cannot be set to %g; the outputs are AO0 to AO7, and take 0 or 1", name, amount)
	}
	if err := d.checkAxis(axis); err != nil {
		return err
	}
	mask, on := signals()[i].mask, amount == 1
	return d.talk(ctx, line.Normal, axis, func(u *unit) {
		u.tell(fmt.Sprintf("O%s%02X", map[bool]string{true: "+", false: "-"}[on], mask))
		if (u.ask("O")&mask != 0) != on && u.err == nil {
			u.err = fmt.Errorf("%v: %s was set to %g, but doesn't read back so", axis, name, amount)
		}
	})
}
