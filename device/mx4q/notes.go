package mx4q

import (
	"cmp"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

const (
	keptFlags      = "E"          // those that a reading has cleared, until they are dealt with
	keptUnfinished = "UNFINISHED" // 1 from the start of a reference run until one succeeds
	keptCoupled    = "COUPLED"    // the K that the handwheel function has set
	keptFactor     = "FACTOR"     // the K that a stop has cleared
)

// notes holds what a unit no longer tells, also for the next program. A file that fails
// must not keep a stop from the line, so its error waits for Warnings.
type notes struct {
	mutex  sync.Mutex
	axes   [addresses]device.Values
	memory drive.Memory // may be nil
	failed error
}

func (n *notes) load(memory drive.Memory) {
	n.memory = memory
	for axis := 0; axis < addresses && memory != nil && n.failed == nil; axis++ {
		n.axes[axis], n.failed = memory.Recall(device.Axis(axis))
	}
}

func (n *notes) get(axis device.Axis, name string) device.Raw {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	return n.axes[axis][name]
}

// change clears some bits of a note and sets others.
func (n *notes) change(axis device.Axis, name string, cleared, set device.Raw) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	old := n.axes[axis][name]
	change := device.Values{name: old&^cleared | set}
	if change[name] == old {
		return
	}
	if n.axes[axis] = n.axes[axis].With(change); n.memory != nil {
		n.failed = cmp.Or(n.memory.Keep(axis, change), n.failed)
	}
}

func (n *notes) set(axis device.Axis, name string, value device.Raw) { n.change(axis, name, -1, value) }

func (n *notes) flags(axis device.Axis) device.Raw        { return n.get(axis, keptFlags) }
func (n *notes) raise(axis device.Axis, flags device.Raw) { n.change(axis, keptFlags, 0, flags) }
func (n *notes) drop(axis device.Axis, flags device.Raw)  { n.change(axis, keptFlags, flags, 0) }

func (n *notes) failure() error {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	return n.failed
}
