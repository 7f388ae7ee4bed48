package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"

	"stagewright/device"
	"stagewright/device/connect"
)

func (s shell) reportPage(flags string) (page string, result reportResult) {
	s.t.Helper()
	path := filepath.Join(s.home, "report.html")
	out, _ := s.run("--json report "+flags, path)
	content, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal([]byte(out), &result)
	}
	if err != nil {
		s.t.Fatal(err)
	}
	return string(content), result
}

func TestAReportChangesNothingOnAnyController(t *testing.T) {
	for _, model := range connect.Models() {
		synctest.Test(t, func(t *testing.T) {
			s := shell{t, "sim:" + model.ID(), t.TempDir()}
			before := s.export("before.toml")
			page, result := s.reportPage("--note Room<12>")
			if s.expect(page, model.Name()+", simulated", "Room&lt;12&gt;"); !result.Controller || s.export("after.toml") != before {
				t.Errorf("%s: a setting has changed, or the report is partial: %+v", model.Name(), result)
			}
		})
	}
}

func TestTheReportShowsTheStepThatWasMeasured(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps35", t.TempDir()}
		s.run("init --axis 3")
		s.run("step --axis 3 --size 100 FKP=200 FKI=0 FKD=650")
		page, result := s.reportPage("--axis 3")
		s.expect(page, "FKP=200 FKI=0 FKD=650", "100 counts", "The axis now has FKP=25 FKI=10 FKD=5")
		if three := []device.Axis{3}; !reflect.DeepEqual(result, reportResult{result.File, "en", three, false, three}) {
			t.Errorf("the result is %+v", result)
		}
	})
}

func TestAReportIsRefusedBeforeThePortIsOpened(t *testing.T) {
	for line, words := range map[string]string{"report set.toml": ".html", "report none/r.html": "no folder", "report r.html --language fr": "en or de"} {
		var out, log bytes.Buffer
		if code := (&app{out: &out, log: &log, home: t.TempDir()}).run(t.Context(), strings.Fields(line)); code != exitUsage || !strings.Contains(log.String(), words) {
			t.Errorf("%s: exit %d: %s", line, code, &log)
		}
	}
}
