package sms60

import (
	"context"
	"errors"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var _ device.Signaller = (*driver)(nil)

// signal is a bit of a reply, or with no bit, all of it.
type signal struct {
	name, label, group string
	source             string // a row of the table
	bit                device.Raw
	unit               string
}

var signals = []signal{
	{"MINSTOP", "Negative end, stops at once", "Limit switches", "SW", minStop, ""},
	{"MINDEC", "Negative end, brakes", "Limit switches", "SW", minDec, ""},
	{"MAXDEC", "Positive end, brakes", "Limit switches", "SW", maxDec, ""},
	{"MAXSTOP", "Positive end, stops at once", "Limit switches", "SW", maxStop, ""},
	{"MOV", "In motion", "Axis", "SW", axisMoves, ""},
	{"TURN", "In velocity mode", "Axis", "SW", axisTurns, ""},
	{"PCR", "Current reduced at rest", "Axis", "SW", axisHolds, ""},
	{"VACT", "Present speed", "Axis", "VACT", 0, "counts/s"},
	{"POS", "Encoder counter", "Axis", "POS", 0, "counts"},
	{"E_STOP", "Emergency stop", "Controller", "ST", emergencyStop, ""},
	{"JOY_ON", "Joystick on", "Controller", "ST", joystickOn, ""},
	{"MOTION", "An axis is in a move", "Controller", "ST", goRuns, ""},
	{"REF", "Reference run under way", "Controller", "ST", referenceRuns, ""},
}

// amount converts the reply that the signal comes from.
func (s signal) amount(value device.Raw) float64 {
	switch {
	case s.bit != 0:
		return float64(min(1, value&s.bit))
	case s.source == "VACT":
		return float64(value) * speedUnit
	}
	return float64(value)
}

func (d *driver) Signals(device.Axis) (list []device.Signal) {
	for _, s := range signals {
		listed := device.Signal{Name: s.name, Label: s.label, Group: s.group, Unit: s.unit}
		if span := table().Find(s.source).Range; s.bit == 0 {
			listed.Range = [2]float64{s.amount(span[0]), s.amount(span[1])}
		}
		list = append(list, listed)
	}
	return list
}

// ReadSignals leaves out what a reference run forbids asking, and what firmware 1.0 lacks.
func (d *driver) ReadSignals(ctx context.Context, axis device.Axis) (map[string]float64, error) {
	if err := d.survey(ctx, line.Poll); err != nil {
		return nil, err
	}
	if err := checkActive(d.axisCount(), axis); err != nil {
		return nil, err
	}
	replies := device.Values{"ST": d.known.now().status}
	for _, name := range []string{"SW", "VACT", "POS"} {
		switch got, err := d.ask(ctx, line.Poll, addressed("?"+name, axis)); {
		case err == nil:
			replies[name] = got.value
		case !barred(err) && !errors.Is(err, device.ErrUnsupported):
			return nil, err
		}
	}
	amounts := map[string]float64{}
	for _, s := range signals {
		if value, read := replies[s.source]; read {
			amounts[s.name] = s.amount(value)
		}
	}
	return amounts, nil
}

func (d *driver) SetSignal(_ context.Context, _ device.Axis, name string, _ float64) error {
	return fault.Inputf("%s cannot be set: an SMS 60 has no outputs", name)
}
