package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
)

// slideFile is a PS 90 export of our own making: 2000 counts/mm, 1.44 A, 5 mm/s, 100 mm/s².
const slideFile = "../../paramset/testdata/ps90-slide.owd"

// shell runs command lines in this process, against one port and one data folder.
type shell struct {
	t          *testing.T
	port, home string
}

// run expects success, and returns standard output and standard error.
func (s shell) run(line string, files ...string) (out, log string) {
	s.t.Helper()
	var stdout, stderr bytes.Buffer
	args := append(append([]string{"--port", s.port, "--yes"}, strings.Fields(line)...), files...)
	if code := (&app{out: &stdout, log: &stderr, home: s.home}).run(s.t.Context(), args); code != exitDone {
		s.t.Fatalf("%s: exit %d: %s", line, code, &stderr)
	}
	return stdout.String(), stderr.String()
}

func (s shell) status(line string) (status statusResult) {
	s.t.Helper()
	out, _ := s.run(line + " --axis 1 --json")
	if err := json.Unmarshal([]byte(out), &status); err != nil {
		s.t.Fatal(err)
	}
	return status
}

func (s shell) export(name string) string {
	s.t.Helper()
	path := filepath.Join(s.home, name)
	s.run("export", path)
	content, err := os.ReadFile(path)
	if err != nil {
		s.t.Fatal(err)
	}
	return string(content)
}

func (s shell) expect(text string, words ...string) {
	s.t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			s.t.Errorf("%q is missing from:\n%s", word, text)
		}
	}
}

func TestMainJobInEveryDialect(t *testing.T) {
	for _, model := range []string{"ps35", "ps30"} {
		for dialect := range 9 {
			term, comend := dialect/3, dialect%3
			t.Run(fmt.Sprintf("%s,TERM=%d,COMEND=%d", model, term, comend), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					s := shell{t, "sim:" + model, t.TempDir()}
					s.run(fmt.Sprintf("set TERM=%d COMEND=%d", term, comend))
					s.mainJob()
					out, _ := s.run("get TERM COMEND")
					s.expect(out, fmt.Sprint("TERM=", term), fmt.Sprint("COMEND=", comend))
				})
			})
		}
	}
}

func (s shell) mainJob() {
	review, notes := s.run("import --axis 1 --from ps90", slideFile)
	s.expect(review, "Afterwards: open-loop stepper, 1.419 A, 5 mm/s, 100 mm/s²") // 43 % of 3.3 A
	s.expect(notes, "doesn't have these keys of the file: BLDCCT, MPUNIPID")

	if status := s.status("init"); !status.Powered || status.Referenced {
		s.t.Errorf("after init: %+v", status)
	}
	if status := s.status("home"); !status.Referenced || status.Counts != 0 {
		s.t.Errorf("after home: %+v", status)
	}
	// 2 s at 2 mm/s, and the time that the start's and the stop's commands take.
	if status := s.status("jog --speed 2mm/s --for 2s"); status.Position < 4 || status.Position > 4.4 {
		s.t.Errorf("after jog: %+v", status)
	}
	if status := s.status("move --to 12.5mm"); status.Counts != 25_000 || status.Position != 12.5 || status.Unit != "mm" {
		s.t.Errorf("after move: %+v", status)
	}

	s.run("save")
	backup := s.export("backup.toml")
	for _, bringBack := range [][]string{{"load"}, {"import", filepath.Join(s.home, "backup.toml")}} {
		out, _ := s.run("set --axis 1 DRICUR=0.5A PVEL=1mm/s ACC=20mm/s2 SPL=1001 MODE=RELAT")
		s.expect(out, "5 values written")
		if s.export("changed.toml") == backup {
			s.t.Error("the five values didn't change")
		}
		if s.run(bringBack[0], bringBack[1:]...); s.export("restored.toml") != backup {
			s.t.Errorf("%s didn't bring them back", bringBack[0])
		}
	}
}

func TestDemoEndsWithEqualExports(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "", t.TempDir()}
		out, _ := s.run("demo")
		s.expect(out, "12.5000 mm  referenced", "The two exports are the same")
		if out, _ = s.run("demo --json --model ps30"); !json.Valid([]byte(out)) {
			t.Errorf("not one JSON value:\n%s", out)
		}
	})
}
