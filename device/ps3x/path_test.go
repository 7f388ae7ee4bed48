package ps3x

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/internal/fault"
)

type travels = map[device.Axis]device.Counts

var (
	manualSegment = device.Segment{Travel: travels{1: 1000, 2: -500, 3: 2000}, Ticks: 98, Ramped: true}
	bothPowered   = []string{"INIT1", "INIT2"}
)

// triangle is closed, and takes 4 s at 1 mm/s.
func triangle() (table []device.Segment) {
	for _, side := range []travels{{1: mm, 2: 0}, {1: 0, 2: mm}, {1: -mm, 2: -mm}} {
		table = append(table, device.Segment{Travel: side, Ticks: 1000}, device.Segment{Travel: travels{1: 0, 2: 0}, Ticks: 300})
	}
	return append(table, table[1])
}

func (r *rig) upload(table []device.Segment) []device.Segment {
	r.t.Helper()
	held, err := r.WritePath(r.t.Context(), table, nil)
	r.must(err)
	return held
}

func (r *rig) tableIs(want []device.Segment) {
	r.t.Helper()
	if got, err := r.ReadPath(r.t.Context(), nil); err != nil || !slices.EqualFunc(got, want, device.Segment.Equal) {
		r.t.Errorf("the table is %v (%v), want %v", got, err, want)
	}
}

func (r *rig) bothStand() {
	r.t.Helper()
	statuses, err := r.Status(r.t.Context(), 1, 2)
	if err != nil || statuses[0].State.InMotion() || statuses[1].State.InMotion() {
		r.t.Errorf("%+v, %v", statuses, err)
	}
}

func TestPathFormulasGiveTheManualsFigures(t *testing.T) {
	for _, v := range []device.Values{{"MOTYPE": 2}, {"MOTYPE": 0, "FST": 256}} {
		if got := ps30.PathDemands([]device.Segment{manualSegment}, 3, v); got[0] != (device.PathDemand{Speed: 668734, Ramp: 1705}) {
			t.Errorf("%v: got %+v", v, got)
		}
	}
	// With 512 µs, 100 ticks are 200 cycles: up to 10 counts a cycle, on at that speed, and down again.
	table := []device.Segment{{Travel: travels{1: 1000}, Ticks: 100, Ramped: true}, {Travel: travels{1: 2000}, Ticks: 100}, {Travel: travels{1: 1000}, Ticks: 100, Ramped: true}}
	want := []device.PathDemand{{Speed: 655360, Ramp: 3276}, {Speed: 655360}, {Ramp: -3276}}
	if got := ps35.PathDemands(table, 1, device.Values{"MOTYPE": 0, "FST": 512}); !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestEveryPrintedFormOfATableLine(t *testing.T) {
	for _, reply := range []string{
		"1000,-500,2000,0,0,0,0,0,98,32768,4,7,668734,1705,",
		"1000,-500,2000,0,0,0,0,98,32768,4,7,668734,1705.",
		"1000, -500, 2000, 0, 0, 0, 0, 0, 98, 32768, 4, 7, 668734, 1705, ",
		"1000,-500,2000,0,0,0,0,0,98,-32768,4,7",
	} {
		if got, ok := parseSegment(reply); !ok || !got.Equal(manualSegment) || !slices.Equal(got.Flagged, []device.Axis{3}) {
			t.Errorf("%s: got %+v", reply, got)
		}
	}
	if _, ok := parseSegment("1000,-500,2000"); ok {
		t.Error("a line that was cut off is taken")
	}
}

func TestManualsExampleOnTheWire(t *testing.T) {
	setup := []string{"INIT1", "INIT2", "INIT3", "IVEL1=800000", "IVEL2=500000", "IVEL3=300000", "IACC1=2000", "IACC2=4000", "IACC3=10000"}
	onRig(t, "ps30", setup, func(r *rig) {
		held := r.upload([]device.Segment{manualSegment})
		r.fails(r.RunPath(r.t.Context(), held, nil, nil), "axis 3", "IVEL=668734")
		if want := []string{"PTABCLR", "POSTAB0=1000,-500,2000,0,0,0,0,0,98,32768,0,7", "PTABPLAUS0"}; !slices.Equal(r.commands(), want) {
			t.Errorf("sent %q", r.commands())
		}
		if !slices.Equal(held[0].Flagged, []device.Axis{3}) {
			t.Errorf("flagged: %v", held[0].Flagged)
		}
	})
}

func TestTogetherAndPathInEveryDialect(t *testing.T) {
	inEveryDialect(t, append([]string{"RELAT1", "PMOD2=1"}, bothPowered...), func(r *rig, term, _ device.Raw) {
		r.must(r.MoveTogether(r.t.Context(), travels{1: 2 * mm, 2: -mm}, nil))
		r.holds(1, device.Values{"CNT": 2 * mm})
		r.holds(2, device.Values{"CNT": -mm})
		if want := map[bool]string{true: "LIGO=3", false: "LIGO=011"}[term == 0]; !slices.Contains(r.commands(), want) {
			r.t.Errorf("%s is not among %q", want, r.commands())
		}
		r.tableIs(r.upload(triangle()))
		var farthest device.Counts
		r.must(r.RunPath(r.t.Context(), triangle(), travels{1: mm}, func(now device.Progress) {
			if now.Axis == 2 {
				farthest = max(farthest, now.Position+mm)
			}
		}))
		r.holds(1, device.Values{"CNT": mm, "MODE": 1})
		r.holds(2, device.Values{"CNT": -mm, "PMOD": 1})
		if farthest < mm {
			r.t.Errorf("axis 2 went %d counts", farthest)
		}
	})
}

func TestNothingStartsUnlessEveryAxisCan(t *testing.T) {
	onRig(t, "ps30", append([]string{"SLMAX2=5000", "LMK2=11"}, bothPowered...), func(r *rig) {
		ctx := r.t.Context()
		r.fails(r.MoveTogether(ctx, travels{1: mm, 3: mm}, nil), "axis 3", "off")
		r.fails(r.MoveTogether(ctx, travels{1: mm, 2: mm}, nil), "axis 2", "SLMAX=5000")
		r.fails(r.MoveTogether(ctx, travels{1: mm, 4: mm}, nil), "no axis 4")
		r.fails(r.RunPath(ctx, triangle(), nil, nil), "axis 2", "SLMAX=5000")
		r.fails(r.RunPath(ctx, triangle()[:2], nil, nil), "differs", "segment 0")
		// 1 mm/s at the end of the table runs on for 125 counts.
		r.fails(r.RunPath(ctx, []device.Segment{{Travel: travels{2: 4950}, Ticks: 483}}, nil, nil), "SLMAX=5000")
		for _, s := range []device.Segment{{Travel: travels{1: 32761}, Ticks: 20}, {Travel: travels{1: 1}, Ticks: 19}, {Travel: travels{1: 1}, Ticks: 1639}} {
			if _, err := r.WritePath(ctx, []device.Segment{s}, nil); !fault.IsInput(err) {
				t.Errorf("%+v: %v", s, err)
			}
		}
		if len(r.commands()) > 0 {
			t.Errorf("sent %q", r.commands())
		}
	})
}

func TestStopOfOneAxisEndsTheMotionOfAll(t *testing.T) {
	onRig(t, "ps30", bothPowered, func(r *rig) {
		ctx := r.t.Context()
		r.upload(triangle())
		for _, motion := range []func() error{
			func() error { return r.MoveTogether(ctx, travels{1: 50 * mm, 2: 50 * mm}, nil) },
			func() error { return r.RunPath(ctx, triangle(), nil, nil) },
		} {
			wait := inBackground(motion)
			time.Sleep(4 * time.Second)
			r.must(r.Stop(ctx, 1))
			if err := wait(); !errors.Is(err, device.ErrStopped) {
				t.Errorf("got %v", err)
			}
			r.bothStand()
		}
		if !slices.Contains(r.commands(), "PTABSTP") {
			t.Errorf("sent %q", r.commands())
		}
	})
}

func TestLimitSwitchOnOneAxisStopsTheOther(t *testing.T) {
	onRig(t, "ps35", bothPowered, func(r *rig) {
		r.fails(r.MoveTogether(r.t.Context(), travels{1: 20 * mm, 2: -20 * mm}, nil), "axis 2", "negative limit switch")
		r.bothStand()
		if position, _ := r.Read(r.t.Context(), 1, "CNT"); position > slideStart+mm {
			t.Errorf("axis 1 went on to %d", position)
		}
	})
}

func TestStopGoesAheadOfAnUpload(t *testing.T) {
	onRig(t, "ps30", nil, func(r *rig) {
		wait := inBackground(func() error {
			_, err := r.WritePath(r.t.Context(), slices.Repeat(triangle(), 50), nil)
			return err
		})
		time.Sleep(2 * time.Second)
		before := len(r.commands())
		r.must(r.Stop(r.t.Context()))
		if err := wait(); !errors.Is(err, device.ErrStopped) {
			t.Errorf("got %v", err)
		}
		if after := r.commands()[before:]; before < 5 || after[0] != "STOP1" || strings.Contains(strings.Join(after, " "), "POSTAB") {
			t.Errorf("after %d lines: %q", before, after)
		}
		r.tableIs(nil)
	})
}

func TestLostLinesAreNoticed(t *testing.T) {
	onRig(t, "ps30", append([]string{"TERM=1"}, bothPowered...), func(r *rig) {
		once := true
		r.losing(func(line string) (lost bool) {
			if lost = once && strings.HasPrefix(line, "POSTAB2="); lost {
				once = false
			}
			return lost || line == "PTABGO0"
		})
		r.upload(triangle())
		r.tableIs(triangle())
		r.fails(r.RunPath(r.t.Context(), triangle(), nil, nil), "did not start")

		r.losing(func(line string) bool { return strings.HasPrefix(line, "POSTAB2=") })
		_, err := r.WritePath(r.t.Context(), triangle(), nil)
		r.fails(err, "POSTAB2=0,10000,", "sent twice", "empty now")
		r.tableIs(nil)
	})
}

func TestReadPathFindsASecondPathFurtherDown(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		table := slices.Concat(triangle(), make([]device.Segment, 90), triangle())
		r.upload(table)
		r.tableIs(table)
	})
}
