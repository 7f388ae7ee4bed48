package mx4q

import "stagewright/device/sim/internal/mech"

// The values that the search for the index pulse leaves in A and V.
const (
	indexAcceleration = 0x10
	indexSpeed        = 0xE0
)

// search is a reference run.
type search struct {
	First, Second mech.Side // where it looks for the pre-reference, and for the index pulse
	Origin        int64     // the position from which B counts
	Index         float64   // where the pulse is, in the slide's unwrapped counts
}

// searches are Z2 to Z7.
var searches = [...]search{
	2: {Second: mech.Positive},
	3: {Second: mech.Negative},
	4: {First: mech.Positive, Second: mech.Negative},
	5: {First: mech.Negative, Second: mech.Positive},
	6: {First: mech.Positive, Second: mech.Positive},
	7: {First: mech.Negative, Second: mech.Negative},
}

// zero is Z in all its forms.
func (u *unit) zero(r request, kind int64) error {
	switch {
	case r.extension == '+' || r.extension == '-':
		u.shiftScale(r.signed(kind))
	case kind == 0:
		u.setReference(u.position())
	case kind == 1:
		u.halt()
	case kind == 8:
		u.Referenced = true
	case kind > 8:
		return refusal("Z takes 0 to 8")
	case !u.powered():
		return errNoTorque
	case u.Outside.Stop:
		return errStopInput
	case u.Registers.F&(posBlk|negBlk) != 0:
		return errBlocked
	default:
		u.startSearch(kind)
	}
	u.Registers.F &^= aXeq
	return nil
}

func (u *unit) shiftScale(by int64) {
	if u.Registers.F&fixPos != 0 {
		u.Counter -= float64(by) // the loop pulls the motor after it
	} else {
		u.renumber(by)
	}
	u.keepOnScale()
}

// setReference makes a position the zero, and holds the motor there.
func (u *unit) setReference(position int64) {
	u.renumber(-position)
	u.holdAt(0)
	u.Referenced = true
}

func (u *unit) startSearch(kind int64) {
	if u.Mode == velocityMode {
		u.Mode = positionMode
	}
	s := searches[kind]
	u.Motion.Search = s
	switch {
	case kind <= 3:
		u.halt()
		u.aimAtIndex(s)
		u.seekIndex()
	case u.onPreReference():
		u.begin(leavingPreReference, -s.First.Direction()*u.loadedSpeed())
	default:
		u.begin(seekingPreReference, s.First.Direction()*u.loadedSpeed())
	}
}

func (u *unit) aimAtIndex(s search) {
	s.Origin, s.Index = u.position(), u.Slide.NextIndex(s.Second)
	u.Motion.Search = s
}

func (u *unit) seekIndex() {
	u.Registers.A, u.Registers.V = indexAcceleration, indexSpeed
	u.begin(seekingIndex, u.Motion.Search.Second.Direction()*u.loadedSpeed())
}

// followSearch takes a reference run to its next phase when that is due.
func (u *unit) followSearch() {
	m := &u.Motion
	switch s := m.Search; {
	case m.Phase == leavingPreReference && !u.onPreReference():
		u.begin(seekingPreReference, -m.Speed)
	case m.Phase == seekingPreReference && u.onPreReference():
		u.setReference(u.position())
		u.Referenced, m.Phase = false, settlingOnPreReference
		u.aimAtIndex(s)
	case m.Phase == settlingOnPreReference && u.inWindow():
		u.seekIndex()
	case m.Phase == seekingIndex && !u.Slide.Faults.DeadEncoder:
		if past := u.Slide.Unwrapped() - s.Index; past*s.Second.Direction() >= 0 {
			index := nearest(u.Counter - past*u.Slide.Faults.EncoderSense())
			u.Registers.B = request{}.signed(index - s.Origin)
			u.setReference(index)
		}
	}
}
