package sms60

import (
	"errors"
	"sync"
	"time"

	"stagewright/device"
)

// trustTime is how long the phase is trusted on a line that is not in use.
const trustTime = time.Second

var errPhaseUnknown = errors.New("the controller has not told its state")

// facts is what the replies so far have told.
type facts struct {
	firmware string // empty until the controller has been at rest
	count    int    // of the active axes; 0 until ?MOV has been allowed

	current bool       // status is still in force
	status  device.Raw // the last ?ST
	// mayFree marks the axes that are not known to be outside an EFREE, which ?ST doesn't show.
	mayFree [mostAxes + 1]bool
	axes    [mostAxes + 1]axisFacts
	oldKind bool // the firmware has refused a command of version 1.1

	// The driver's own actions compare these before and after, so none takes a flag from another.
	limits, refusals, results int
	result                    device.Raw // the last ?REF that wasn't empty
}

// axisFacts is the last replies about one axis.
type axisFacts struct {
	flags      device.Raw // ?SW
	ignored    device.Raw // the switches that LS leaves out
	position   device.Counts
	referenced bool
}

func (a axisFacts) pressed() device.Raw { return a.flags & bothSides &^ a.ignored }
func (a axisFacts) moves() bool         { return a.flags&(axisMoves|axisTurns) != 0 }

func (f facts) phase() phase {
	switch {
	case !f.current:
		return unknownPhase
	case f.status&referenceRuns != 0:
		return referencePhase
	case f.status&joystickOn != 0:
		return joystickPhase
	case f.status&goRuns != 0:
		return goPhase
	}
	for axis, may := range f.mayFree {
		if may && (axis <= f.count || f.count == 0) {
			return freePhase
		}
	}
	return fullyActive
}

// knowledge is the one reader of all replies.
type knowledge struct {
	mutex sync.Mutex
	facts
	heardAt time.Time

	// What has cleared itself on the controller, until the user asks for it.
	unreadFlags  device.Raw
	unreadResult string
}

func (k *knowledge) now() facts {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.facts
}

func (k *knowledge) change(change func()) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	change()
}

// doubt gives up the phase, so that it is asked for again.
func (f *facts) doubt() {
	f.current = false
	for axis := 1; axis <= mostAxes; axis++ {
		f.mayFree[axis] = true
	}
}

// admit says whether a line may be sent now.
func (k *knowledge) admit(r request) error {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if time.Since(k.heardAt) > trustTime {
		k.doubt()
	}
	switch p := k.phase(); {
	case p.permits(r.form):
		return nil
	case p == unknownPhase:
		return errPhaseUnknown
	default:
		return p.obstacle(r)
	}
}

func (k *knowledge) hear(r request, got reply) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.heardAt = time.Now()
	switch r.form {
	case "?ST":
		k.hearStatus(got.value)
	case "?REF":
		if got.value != 0 {
			k.result, k.results, k.unreadResult = got.value, k.results+1, got.text
		}
	case "?VD":
		k.firmware = got.text
	case "?MOV":
		k.count = int(got.value)
	case "?SWn":
		k.axes[r.axis].flags = got.value
		k.mayFree[r.axis] = got.value&(axisMoves|axisTurns) == axisMoves && k.status&(goRuns|joystickOn) == 0
	case "?LSn":
		k.axes[r.axis].ignored = bothSides &^ got.value
	case "?CNTn":
		k.axes[r.axis].position = device.Counts(got.value)
	case "?RDNEn":
		k.axes[r.axis].referenced = got.value == 1
	}
}

func (k *knowledge) hearStatus(status device.Raw) {
	k.status, k.current = status, true
	k.unreadFlags |= status & clearedByReading
	if status&limitMet != 0 {
		k.limits++
	}
	if status&refused != 0 {
		k.refusals++
	}
	if status&(goRuns|joystickOn|referenceRuns) != 0 { // no phase lets another begin
		clear(k.mayFree[:])
	}
}

func (k *knowledge) takeFlags() (flags device.Raw) {
	k.change(func() { flags, k.unreadFlags = k.unreadFlags, 0 })
	return flags
}

func (k *knowledge) takeResult() (text string) {
	k.change(func() { text, k.unreadResult = k.unreadResult, "" })
	return text
}
