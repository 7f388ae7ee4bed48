package main

import (
	"bytes"
	"context"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestScopeRecordsARunningServoAtTheRateThatItStates(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.run("init --axis 3")
		s.run("send VGO3") // VVEL=67109 is 67109 / 65536 counts in 256 µs, or 4000 counts/s
		out, _ := s.run("scope --axis 3 --for 5s --json")
		var got scopeResult
		if err := json.Unmarshal([]byte(out), &got); err != nil || got.FollowingError == nil {
			t.Fatalf("%v in %s", err, out)
		}
		last := len(got.Position.Values) - 1
		if speed := got.Velocity.Values[last]; math.Abs(speed-4000) > 400 || got.Velocity.Unit != "counts/s" {
			t.Errorf("the velocity is %v %s", speed, got.Velocity.Unit)
		}
		if took := got.Position.Seconds[last]; math.Abs(took-5) > 0.5 || math.Abs(float64(last)/took-got.Position.SamplesPerSecond) > 0.05 {
			t.Errorf("%d samples in %v s are stated as %v a second", last+1, took, got.Position.SamplesPerSecond)
		}
	})
}

func TestScopeWritesTheStagesUnitsAndNoLagOfAnOpenLoop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.run("import --axis 1 --from ps90", slideFile)
		s.run("init --axis 1")
		s.run("move --axis 1 --by 1.5mm")
		out, log := s.run("scope --axis 1 --for 1s")
		s.expect(out, "Time (s),Position (mm),Velocity (mm/s)\n0,1.5,0\n")
		s.expect(log, "a second")
		path := filepath.Join(s.home, "plot.svg")
		s.run("scope --axis 1 --for 1s --out", path)
		picture, _ := os.ReadFile(path)
		s.expect(string(picture), "<svg", "Velocity (mm/s)")
	})
}

func TestScopeRefusesBadInputAtOnceAndNeverLosesARecording(t *testing.T) {
	home := t.TempDir()
	taken := filepath.Join(home, "folder.png")
	if err := os.Mkdir(taken, 0o700); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args     []string
		code     int
		recorded bool
	}{
		{[]string{"--for", "2h"}, exitUsage, false},
		{[]string{"--for", "0s"}, exitUsage, false},
		{[]string{"--for", "1s", "--out", filepath.Join(home, "a.jpg")}, exitUsage, false},
		{[]string{"--for", "1s", "--out", filepath.Join(home, "missing", "a.png")}, exitUsage, false},
		{[]string{"--for", "1s", "--out", taken}, exitFailed, true},
		{[]string{"--for", "1h"}, exitFailed, true}, // interrupted
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
			defer cancel()
			var out, log bytes.Buffer
			code := (&app{out: &out, log: &log, home: home}).run(ctx, append([]string{"--port", "sim:ps35", "--axis", "1", "scope"}, c.args...))
			if code != c.code || (strings.Count(out.String(), "\n") > 3) != c.recorded {
				t.Errorf("%v: exit %d: %s%s", c.args, code, &log, &out)
			}
		})
	}
}
