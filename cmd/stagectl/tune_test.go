package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
)

func (s shell) object(line string, files ...string) (fields map[string]any) {
	s.t.Helper()
	out, _ := s.run("--json --axis 3 "+line, files...)
	if err := json.Unmarshal([]byte(out), &fields); err != nil {
		s.t.Fatal(err)
	}
	return fields
}

func TestStepMeasuresAndTuneKeepsWhatUndoTakesBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.run("init --axis 3")
		found, plot := s.export("found.toml"), filepath.Join(s.home, "step.csv")

		// These gains settle before the line is free again.
		fast := s.object("step --size 100 fkp=200 FKI=0 FKD=650 --out", plot)
		if settling, has := fast["settling_ms"]; !has || settling != nil || fast["sample_rate_hz"].(float64) < 200 {
			t.Errorf("settling_ms is %v, at %v samples a second", settling, fast["sample_rate_hz"])
		}
		if table, err := os.ReadFile(plot); err != nil || !bytes.Contains(table, []byte("FKP=200 FKI=0 FKD=650")) {
			t.Errorf("the plot lacks its label: %v", err)
		}
		if s.export("tried.toml") != found {
			t.Error("step has changed a setting")
		}

		tuned := s.object("tune")
		before := tuned["before"].(map[string]any)
		if tuned["kept"] != true || tuned["overshoot_percent"].(float64) >= 5 || before["overshoot_percent"].(float64) < 50 ||
			tuned["settling_ms"].(float64) >= before["settling_ms"].(float64) || s.export("tuned.toml") == found {
			t.Errorf("tune gave %v", tuned)
		}
		if page, result := s.reportPage("--axis 3"); len(result.Steps) != 1 || strings.Contains(page, "The axis now has") {
			t.Error("the report lacks the response of the gains that were kept")
		}
		if s.run("undo"); s.export("undone.toml") != found {
			t.Error("undo has not brought the gains back")
		}
	})
}

func TestStepAndTuneRefuseBeforeAnythingMoves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.run("init --axis 3")
		for line, words := range map[string]string{
			"step --axis 3":                        "add --yes",
			"tune --axis 3":                        "add --yes",
			"tune --axis 1 --yes":                  "nothing to tune",
			"tune --axis 3 --yes --style wild":     "gentle, balanced or stiff",
			"step --axis 3 --yes --size 0":         "resolution",
			"step --axis 3 --yes MAXOUT=5":         "FKP=25 FKI=10 FKD=5",
			"step --axis 3 --yes FKP=-1":           "out of range",
			"step --axis 3 --yes --out step.jpg":   ".png, .svg or .csv",
			"step --axis 1 --yes --port sim:sms60": "nothing to tune",
		} {
			var out, log bytes.Buffer
			code := (&app{out: &out, log: &log, home: s.home}).run(t.Context(), append([]string{"--port", s.port}, strings.Fields(line)...))
			if s.expect(log.String(), words); code != exitUsage {
				t.Errorf("%s: exit %d", line, code)
			}
		}
		if target, _ := s.run("send ?PSET3"); target != "0\n" {
			t.Errorf("a target was set: %s", target)
		}
	})
}
