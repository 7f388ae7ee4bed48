package ps3x

import (
	"context"
	"errors"
	"slices"
	"testing"

	"stagewright/device"
)

var twoLines = []device.ProgramLine{{Number: 11, Code: [16]byte{0x04, 0, 0, 0x15, 0xF9}}, {Number: 12, Code: [16]byte{15: 0xAB}}}

func unwatched(int) error { return nil }

func TestProgramIsLoadedRunAndStopped(t *testing.T) {
	inEveryDialect(t, []string{"SAEXEC1"}, func(r *rig, _, _ device.Raw) {
		ctx := r.t.Context()
		r.must(r.LoadProgram(ctx, twoLines, unwatched))
		want := []string{"SAEXEC0", "SALOAD11=04000015F90000000000000000000000", "SALOAD12=000000000000000000000000000000AB", "SACHKS"}
		if !slices.Equal(r.commands(), want) {
			r.t.Errorf("sent %v", r.commands())
		}
		r.inspects(0, "program", want[1][6:]+"\n"+want[2][6:])
		r.inspects(0, "program-summed", "1")
		r.must(r.SetFlag(ctx, 38, -50))
		flag, err := r.Flag(ctx, 38)
		next, notStepped := r.StepProgram(ctx, 11)
		if r.must(errors.Join(err, notStepped, r.StartProgram(ctx))); flag != -50 || next != 12 {
			r.t.Errorf("the flag is %d, the next line %d", flag, next)
		}
		r.inspects(0, "program-running", "1")
		r.must(r.Stop(ctx, 2))
		r.inspects(0, "program-running", "0")
	})
}

func TestHalfAProgramGetsNoChecksum(t *testing.T) {
	onRig(t, "ps35", nil, func(r *rig) {
		ctx, cancel := context.WithCancel(r.t.Context())
		defer cancel()
		r.fails(r.LoadProgram(ctx, twoLines, func(count int) error {
			if count == 1 {
				cancel()
			}
			return nil
		}), "canceled")
		r.inspects(0, "program-summed", "0")
	})
}

func TestAnUnconfirmedLineIsSentAgainButNoStep(t *testing.T) {
	onRig(t, "ps35", []string{"TERM=2"}, func(r *rig) {
		seen := map[string]bool{"SAEXEC0": true, "SACHKS": true}
		r.losing(func(line string) bool {
			first := line[0] != '?' && !seen[line]
			seen[line] = true
			return first
		})
		r.must(r.LoadProgram(r.t.Context(), twoLines[:1], unwatched))
		r.inspects(0, "program", "11=04000015F90000000000000000000000")
		_, err := r.StepProgram(r.t.Context(), 11)
		r.fails(err, "no reply")
	})
}

func TestProgramsAreGuarded(t *testing.T) {
	onRig(t, "ps35", []string{"INIT1", "VGO1", "AMPSHNT2=1", "DRICUR2=70"}, func(r *rig) {
		r.fails(r.LoadProgram(r.t.Context(), twoLines, unwatched), "Wait until it stands")
		r.fails(r.StartProgram(r.t.Context()), "axis 2", "2.31 A")
		if r.fails(r.SetFlag(r.t.Context(), 1, 1<<31), "32 bits"); len(r.commands()) > 0 {
			r.t.Errorf("sent %v", r.commands())
		}
	})
}
