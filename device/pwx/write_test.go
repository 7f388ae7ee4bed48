package pwx

import (
	"maps"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

var (
	fresh     = device.Values{"SZ": 0, "WV": 0, "SCA": -1, "V": 1000, "A": 500, "DC": 0, "RM": 0, "GH": 100, "OSB": 0, "LD": 0, "XP": -1}
	scrambled = device.Values{"SZ": 2, "WV": 4, "SCA": 1, "V": 37000, "A": 1, "DC": 99900, "RM": 2, "GH": 1, "OSB": 3, "LD": 2, "XP": 8}
)

func TestEveryStoredValueComesBackAndNothingMoves(t *testing.T) {
	if got := len(table().Stored(0)); got != len(fresh) {
		t.Fatalf("a backup holds %d values", got)
	}
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		r.holds(axis, fresh)
		arrived := device.Values{}
		r.must(r.Write(r.t.Context(), axis, fresh, scrambled, func(name string, value device.Raw) { arrived[name] = value }))
		r.must(r.Close())
		r.connect()
		if r.holds(axis, scrambled); !maps.Equal(arrived, scrambled) {
			r.t.Errorf("%v arrived", arrived)
		}
		r.fails(r.Write(r.t.Context(), axis, fresh, device.Values{"V": 5}, nil), "since the review")
		r.must(r.Write(r.t.Context(), axis, scrambled, fresh, nil))
		r.holds(axis, fresh)
		r.standsAt(axis, 4)
		if sent := r.commands(); strings.Contains(sent, "SSA") {
			r.t.Errorf("sent %q", sent)
		}
	})
}

func TestValuesAreKeptInTheProcessWithoutAStore(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		controller, err := Open(r.t.Context(), r.sim.Connect(), drive.Options{})
		r.must(err)
		defer func() { r.must(controller.Close()) }()
		r.must(controller.Write(r.t.Context(), 0, nil, device.Values{"V": 2500}, nil))
		if got, err := controller.Read(r.t.Context(), 0, "v"); err != nil || got != 2500 {
			t.Errorf("got %d (%v)", got, err)
		}
	})
}

func TestWriteSendsTheManualsExamplesAndRefusesWhatItForbids(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.write(0, device.Values{"XP": 2, "DD": 1, "SN": 113, "O1": 1, "O2": 1, "O3": 0})
		for _, bad := range []device.Values{{"V": 37001}, {"V": 0}, {"A": 10000}, {"WV": 5}, {"SZ": 3}, {"PR": 0}, {"v": 1}, {"SSA": 1}} {
			if err := r.Write(r.t.Context(), 0, nil, bad, nil); !fault.IsInput(err) {
				t.Errorf("%v gives %v", bad, err)
			}
		}
		if sent := r.commands(); sent != "0XP2 0DD1 0SN113 0O11 0O21 0O30" {
			t.Errorf("sent %q", sent)
		}
	})
}

func (r *rig) warnings() string {
	r.t.Helper()
	warnings, err := r.Warnings(r.t.Context())
	r.must(err)
	return strings.Join(warnings, "\n")
}

func TestStoredSetUpReplacesTheFactoryTestAndMovesNothing(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		ctx := r.t.Context()
		if text := r.warnings(); !strings.Contains(text, "Axis 3: sequence 1 holds TEST") {
			r.t.Errorf("the warnings are %q", text)
		}
		r.elsewhere("3XD0 3A1 3D5 3G 3XT")
		stale, err := r.PlanPowerUp(ctx, axis)
		r.must(err)
		r.write(axis, device.Values{"SZ": 2, "V": 2500})
		r.fails(r.StorePowerUp(ctx, axis, stale), "review again")
		plan, err := r.PlanPowerUp(ctx, axis)
		r.must(err)
		if plan.Sequence != 7 || plan.Old != "" || plan.New != "SZ2 WV0 LD0 OSB0 MPI A5 V2.5" || !strings.Contains(plan.Replaces, "TEST") {
			r.t.Errorf("the plan is %+v", plan)
		}
		r.must(r.StorePowerUp(ctx, axis, plan))
		r.elsewhere("3Z")
		time.Sleep(time.Second)
		r.standsAt(axis, 4)
		r.holds(axis, device.Values{"SZ": 2})
		if again, err := r.PlanPowerUp(ctx, axis); err != nil || again.Sequence != 7 || again.Old != plan.New || strings.Contains(r.warnings(), "Axis 3") {
			r.t.Errorf("the next plan is %+v (%v), with the warnings %q", again, err, r.warnings())
		}
	})
}

func TestGarbledSequenceIsNotChosen(t *testing.T) {
	onRig(t, sim.Options{Setup: []string{"0SSA1"}}, func(r *rig) {
		plan, err := r.PlanPowerUp(r.t.Context(), 0)
		r.must(err)
		r.altering(func(burst string) string { return strings.Replace(burst, "0LD0", "0LD3", 1) })
		r.fails(r.StorePowerUp(r.t.Context(), 0, plan), "reads back")
		if sent := r.commands(); strings.Contains(sent, "XP") {
			t.Errorf("sent %q", sent)
		}
	})
}

func TestIgnoredLimitsAreWarnedOf(t *testing.T) {
	for value := range device.Raw(4) {
		if found := Model().Check(fresh, device.Values{"LD": value}); (len(found) == 1 && found[0].Severity == device.Warning) != (value != 0) {
			t.Errorf("LD=%d gives %v", value, found)
		}
	}
	onRig(t, sim.Options{}, func(r *rig) {
		r.write(0, device.Values{"LD": 1, "XP": 8})
		if text := r.warnings(); !strings.Contains(text, "ignores the positive limit") || strings.Contains(text, "TEST") {
			t.Errorf("the warnings are %q", text)
		}
	})
}
