package drive

import (
	"sync"

	"stagewright/device"
)

// ProcessMemory is a Memory that ends with the program. It stands in where there is no store.
type ProcessMemory struct {
	mutex sync.Mutex
	axes  map[device.Axis]device.Values
}

// Recall implements Memory.
func (m *ProcessMemory) Recall(axis device.Axis) (device.Values, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.axes[axis].With(nil), nil
}

// Keep implements Memory.
func (m *ProcessMemory) Keep(axis device.Axis, values device.Values) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.axes == nil {
		m.axes = map[device.Axis]device.Values{}
	}
	m.axes[axis] = m.axes[axis].With(values)
	return nil
}
