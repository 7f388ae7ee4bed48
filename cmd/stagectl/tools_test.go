package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
)

func TestVelocityModeForATimeAndAReset(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.expect(s.exits(exitDone, "do"), "velocity speed=…", "restart")
		s.expect(s.exits(exitFailed, "do velocity speed=1000 --axis 1 --for 1s"), "The motor is off")
		s.run("init --axis 1")
		for line, want := range map[string]string{"velocity": "speed: it needs a value", "velocity speed=1A": "unit", "velocity speed=1 sped=2": "no argument", "dance": "no function", "restart --for 1s": "leave it out"} {
			s.expect(s.exits(exitUsage, "do --axis 1 "+line), want)
		}
		s.run("do velocity speed=10000 --axis 1 --for 2s")
		if status := s.status("init"); status.State != "ready" || status.Counts < 20_000 || status.Counts > 23_000 {
			t.Errorf("after 2 s at 10000 counts/s: %+v", status)
		}
		s.run("set --axis 1 PVEL=7")
		s.expect(s.exits(exitDone, "do restart"), "the old values are in")
		s.expect(s.exits(exitDone, "undo"), "PVEL", "1 value written")
	})
}

func TestOutputsAreCheckedBeforeAnyIsSet(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.expect(s.exits(exitUsage, "io --axis 1 OUT1=1 IN1=1"), "no output")
		s.expect(s.exits(exitUsage, "io --axis 1 OUT1=1 OUT2=7"), "0 or 1")
		s.run("io --axis 1 out2=on")
		if out, _ := s.run("send ?OUTPUTS"); !strings.HasSuffix(out, "010\n") {
			t.Errorf("the outputs are %q", out)
		}
	})
}

func TestPipedLinesAskBeforeAResetAndAreLogged(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out, log bytes.Buffer
		home := t.TempDir()
		a := &app{in: strings.NewReader("PVEL1=77\r\n\n?PVEL1\nRESETMB\n"), out: &out, log: &log, home: home}
		code := a.run(t.Context(), []string{"--port", "sim:ps35", "terminal", "--traffic", filepath.Join(home, "log.txt")})
		traffic, _ := os.ReadFile(filepath.Join(home, "log.txt"))
		if code != exitFailed || !strings.Contains(log.String(), "--yes") || bytes.Contains(traffic, []byte("RESETMB")) {
			t.Errorf("exit %d: %s", code, &log)
		}
		shell{t: t}.expect(string(traffic), "> PVEL1=77", "< 77", "“Speed” of axis 1 is 77")
		shell{t: t}.expect(out.String(), "OK\n77\n")
	})
}

func TestANamedPositionInAMoveAndInATestRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.run("import --axis 1 --from ps90", slideFile)
		s.run("init --axis 1")
		s.expect(s.exits(exitDone, "positions --axis 1 --keep loading --at 1,5mm"), "loading  1.5000 mm")
		if status := s.status("move --to Loading"); status.Counts != 3000 {
			t.Errorf("at %+v", status)
		}
		list, log := "../../internal/routine/testdata/run-1.txt", filepath.Join(s.home, "log.csv")
		s.expect(s.exits(exitUsage, "run", list), "line 3: the move names no axis")
		s.expect(s.exits(exitDone, "run --axis 1 --log "+log, list), "6 of 6 steps done")
		text, _ := os.ReadFile(log)
		s.expect(string(text), `,3,2,"move 1 by -0,25 mm",1,1.0000,mm,`)
	})
}
