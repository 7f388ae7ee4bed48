package pwx

import (
	"fmt"

	"stagewright/device"
)

// What is remembered beside the table's values. No backup holds it, so that no import powers a motor.
const (
	keptShutDown   = "ST"         // 1 after ST1
	keptReferenced = "REFERENCED" // 1 after a reference run
	keptPosition   = "POSITION"   // where the last motion ended
)

// recall returns what has been kept for an axis. A value that is missing, or that
// the drive would not take, gives way to its default: slow, and with both limits.
func (d *driver) recall(axis device.Axis) (device.Values, error) {
	kept, err := d.memory.Recall(axis)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", axis, err)
	}
	kept = kept.With(nil)
	for _, r := range rows() {
		if value, has := kept[r.Name]; r.Role == device.Remembered && (!has || r.Validate(value) != nil) {
			kept[r.Name] = r.Default
		}
	}
	return kept, nil
}

// stillReferenced sees through a reset, which nothing announces but which zeroes
// the counter. An axis that stood at zero is none the worse for it.
func stillReferenced(kept device.Values, position device.Counts) bool {
	return kept[keptReferenced] == 1 && (position != 0 || kept[keptPosition] == 0)
}
