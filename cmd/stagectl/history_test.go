package main

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
)

// exits expects an exit code, and returns all that was printed.
func (s shell) exits(want int, line string, files ...string) string {
	s.t.Helper()
	var printed bytes.Buffer
	args := append(append([]string{"--port", s.port, "--yes"}, strings.Fields(line)...), files...)
	if code := (&app{out: &printed, log: &printed, home: s.home}).run(s.t.Context(), args); code != want {
		s.t.Errorf("%s: exit %d, want %d: %s", line, code, want, &printed)
	}
	return printed.String()
}

func (s shell) history() []backupResult {
	s.t.Helper()
	var result struct{ Entries []backupResult }
	out, _ := s.run("history --json")
	if err := json.Unmarshal([]byte(out), &result); err != nil {
		s.t.Fatal(err)
	}
	return result.Entries
}

func TestGoingBackThroughTheHistory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.expect(s.exits(exitUsage, "undo"), "nothing to undo")
		factory, file := s.export("factory.toml"), filepath.Join(s.home, "factory.toml")
		s.expect(s.exits(exitDone, "diff", file), "No differences")

		s.run("import --axis 1 --from ps90", slideFile)
		imported := s.export("imported.toml")
		s.run("set --axis 1 PVEL=3mm/s")
		s.expect(s.exits(exitFailed, "diff", filepath.Join(s.home, "imported.toml")), "PVEL", "3 mm/s", "5 mm/s")
		entries := s.history()
		if len(entries) != 2 || entries[1].Cause != "import" || entries[0].Changes[0] != (changedResult{"axis 1", "PVEL", "5 mm/s", "3 mm/s"}) {
			t.Fatalf("got %+v", entries)
		}

		s.run("undo")
		if s.export("undone.toml") != imported {
			t.Error("undo did not return to the import")
		}
		s.run("history --name delivered " + entries[1].ID)
		s.expect(s.exits(exitUsage, "restore nonsense"), "no backup")
		s.run("restore delivered")
		if s.export("restored.toml") != factory {
			t.Error("restore did not return to the factory state")
		}
	})
}

func TestCopyingAnAxis(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.run("import --axis 1 --from ps90", slideFile)
		s.expect(s.exits(exitFailed, "diff --axis 2 --with-axis 1"), "0.48 A", "1.419 A")
		s.run("copy --from-axis 1 --axis 2")
		s.exits(exitDone, "diff --axis 2 --with-axis 1")
	})
}

func TestSavingOnAPWXStoresThePowerUpSequence(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:pwx", t.TempDir()}
		s.expect(s.exits(exitDone, "status --axis 0"), "TEST")
		s.expect(s.exits(exitDone, "set --axis 0 V=2000 --save"), "sequence 0 is empty, and becomes", "the factory's sequence 1", "1 value written, and saved as the power-up sequence")
		if printed := s.exits(exitDone, "status --axis 0"); strings.Contains(printed, "TEST") {
			t.Errorf("it still warns: %s", printed)
		}
		s.expect(s.exits(exitUsage, "load"), "no FRAM")
	})
}
