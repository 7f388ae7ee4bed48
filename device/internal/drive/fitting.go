package drive

import (
	"fmt"

	"stagewright/device"
)

// Fitting builds a device.Fitting, topic by topic.
type Fitting struct {
	device.Fitting
	Topic device.Topic  // of the next values and remarks
	Axis  device.Values // what the axis holds, with the values so far
}

// NewFitting starts on the motor of an axis that holds the values.
func NewFitting(held device.Values) *Fitting {
	return &Fitting{Fitting: device.Fitting{Findings: map[device.Topic][]device.Finding{}}, Topic: device.MotorTopic, Axis: held.With(nil)}
}

// Set adds a value. Its reason is one sentence, without the full stop.
func (f *Fitting) Set(name string, value device.Raw, format string, args ...any) {
	f.Axis[name] = value
	f.Values = append(f.Values, device.Fitted{Topic: f.Topic, Name: name, Value: value, Reason: fmt.Sprintf(format, args...) + "."})
}

// Deliberately marks the last value as one that Model.Check need not warn of.
func (f *Fitting) Deliberately() { f.Values[len(f.Values)-1].Deliberate = true }

// Remark adds a finding.
func (f *Fitting) Remark(severity device.Severity, name, format string, args ...any) {
	f.Findings[f.Topic] = append(f.Findings[f.Topic], device.Finding{Severity: severity, Name: name, Text: fmt.Sprintf(format, args...)})
}
