package connect_test

import (
	"testing"

	"stagewright/device"
	"stagewright/internal/faultline"
)

// This file aims at the bytes that do the most harm, which a sample would miss.

func inReplyTo(command string, at int, kind faultline.Kind, flip byte) faultline.Fault {
	return faultline.Fault{Kind: kind, Way: faultline.ToHost, After: command, At: at, Flip: flip}
}

func behind(text string, at int, kind faultline.Kind, flip byte) faultline.Fault {
	return faultline.Fault{Kind: kind, Way: faultline.ToController, After: text, At: at, Flip: flip}
}

// weakSpots are faults for each action.
type weakSpots struct{ move, jog, write, read []faultline.Fault }

var psSpots = weakSpots{
	move: []faultline.Fault{
		inReplyTo("?CNT1", 0, faultline.Garble, 2), behind("PSET1=", 0, faultline.Garble, 4), behind("PSET1=", 0, faultline.Drop, 0),
		inReplyTo("PGO1", 0, faultline.Drop, 0), inReplyTo("PGO1", 0, faultline.Late, 0),
		inReplyTo("PGO1", 3, faultline.Garble, 1), // T, moving, becomes U, not in use
	},
	jog:   []faultline.Fault{inReplyTo("?PVEL1", 1, faultline.Garble, 2)},
	write: []faultline.Fault{inReplyTo("?ASTAT", 0, faultline.Garble, 8)}, // R, powered, becomes Z, off
}

var spots = map[string]weakSpots{
	"ps35": psSpots, "ps30": psSpots,
	"sms60": {
		move: []faultline.Fault{
			inReplyTo("?CNT1", 0, faultline.Garble, 2), inReplyTo("?MOD1", 0, faultline.Garble, 1), behind("SET1=", 0, faultline.Garble, 4),
			inReplyTo("GO1", 0, faultline.Drop, 0), inReplyTo("GO1", 0, faultline.Late, 0),
		},
		jog: []faultline.Fault{inReplyTo("?VEL1", 1, faultline.Garble, 2)},
	},
	"mx4q": {move: []faultline.Fault{behind("\x02T2", 0, faultline.Garble, 4), inReplyTo("\x02G", 0, faultline.Drop, 0)}},
	"pwx": {
		move: []faultline.Fault{
			behind("V1.25 0D", 0, faultline.Garble, 4), behind("V1.25 ", 0, faultline.Double, 0), inReplyTo("0G", 0, faultline.Late, 0),
		},
		read: []faultline.Fault{behind("0RA", 0, faultline.Garble, 5)}, // RA4 becomes RA1
	},
}

// writesRight wants the write to succeed, within the current.
func (r *rig) writesRight(f faultline.Fault) {
	write := writing(r)
	r.cable.Plant(f)
	r.must(write())
	r.struck()
	r.keptTheCurrent()
}

func TestFaultsAtWeakSpots(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		try := func(action string, faults []faultline.Fault, test func(*rig, faultline.Fault)) {
			for _, f := range faults {
				s.run(t, action+" "+nameOf(f), func(r *rig) { test(r, f) })
			}
		}
		try("move", spots[s.model].move, (*rig).movesRight)
		try("jog", spots[s.model].jog, (*rig).jogsRight)
		try("write", spots[s.model].write, (*rig).writesRight)
		if !s.unchecked {
			try("read", spots[s.model].read, func(r *rig, f faultline.Fault) {
				r.cable.Plant(f)
				r.holds(r.old)
				r.struck()
			})
		}
	})
}

// A byte with bit 7 set is no digit, so every protocol can tell.
func TestFaultsIllegibleReplies(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		s.run(t, "all", func(r *rig) {
			want, start := map[device.Axis]device.Values{s.axis: s.old}, r.cable.Count(faultline.ToHost)
			r.ctx = r.t.Context() // it takes longer than the others may
			r.readAll(want)
			for _, at := range sample(r.cable.Count(faultline.ToHost)-start, 20) {
				r.cable.Plant(faultline.Fault{Kind: faultline.Garble, Way: faultline.ToHost, At: at, Flip: 0x80})
				r.readAll(want)
			}
		})
	})
}
