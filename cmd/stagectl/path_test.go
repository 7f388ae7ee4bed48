package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"

	"stagewright/assets"
)

// circleCSV is as a German spreadsheet saves it, in Windows-1252. Its start is on no whole count.
const circleCSV = "Kreis f\xfcr die Probe;;;;\r\nTyp;x [mm];y [mm];Winkel [\xb0];v [mm/s]\r\nPunkt;8,33333;5,5;;1,5\r\nBogen;5,125;5,5;360;\r\n"

// onSlides runs a test on a simulated PS 30 whose axes 1 and 2 are referenced, with 10000 counts/mm.
func onSlides(t *testing.T, test func(s shell)) {
	synctest.Test(t, func(t *testing.T) {
		s := shell{t, "sim:ps30", t.TempDir()}
		example := s.file("example.toml", assets.ExampleSet)
		for _, axis := range []string{"1", "2"} {
			s.run("import --axis "+axis, example)
			s.run("init --axis " + axis)
			s.run("home --axis " + axis)
		}
		test(s)
	})
}

func (s shell) file(name, content string) string {
	path := filepath.Join(s.home, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		s.t.Fatal(err)
	}
	return path
}

func (s shell) pathResult(line string, files ...string) (result pathResult) {
	s.t.Helper()
	out, _ := s.run(line+" --json", files...)
	if err := json.Unmarshal([]byte(out), &result); err != nil {
		s.t.Fatal(err)
	}
	return result
}

// refusesInput expects exit 2 of a command that is run without --yes.
func (s shell) refusesInput(words, line string, files ...string) {
	s.t.Helper()
	var log bytes.Buffer
	args := append(append([]string{"--port", s.port}, strings.Fields(line)...), files...)
	if code := (&app{out: &log, log: &log, home: s.home}).run(s.t.Context(), args); code != exitUsage {
		s.t.Errorf("%s: exit %d: %s", line, code, &log)
	}
	s.expect(log.String(), words)
}

func TestCircleFromCSVEndsOnItsStart(t *testing.T) {
	onSlides(t, func(s shell) {
		trace := filepath.Join(s.home, "trace.csv")
		result := s.pathResult("path run", s.file("circle.csv", circleCSV), "--plot", trace)
		if x, y := result.Axes[0].Counts-83_333, result.Axes[1].Counts-55_000; max(x, -x, y, -y) > 1 {
			s.t.Errorf("it ends %d and %d counts from its start", x, y)
		}
		// 20.16 mm at 1.5 mm/s. A warning would come from the controller's own check.
		if !result.Uploaded || result.Seconds < 13.4 || result.Seconds > 14 || len(result.Warnings) > 0 {
			s.t.Errorf("got %+v", result)
		}
		// It has been round: the real position, in the last two columns, passes the far side at 1.917 mm.
		rows, _ := os.ReadFile(trace)
		farSide := false
		for row := range strings.Lines(string(rows)) {
			cells := strings.Split(row, ",")
			farSide = farSide || strings.HasPrefix(cells[len(cells)-2], "1.91") && strings.HasPrefix(cells[len(cells)-1], "5.")
		}
		if !farSide {
			s.t.Errorf("the far side is not in:\n%s", rows)
		}
	})
}

func TestUploadAsksAndKeepsWhatItReplaces(t *testing.T) {
	onSlides(t, func(s shell) {
		circle, keyhole := s.file("circle.csv", circleCSV), s.file("keyhole.csv", assets.ExamplePath)
		s.run("path upload", circle)
		before, _ := s.run("path read")
		if s.pathResult("path upload", circle).Uploaded {
			s.t.Error("the same table was sent again")
		}
		s.refusesInput("overwrites the controller's path table", "path upload", keyhole)
		s.refusesInput("its path speed limit IVEL is 2 mm/s", "path run --speed 3mm/s --yes", s.file("fast.csv", "1;1\n9;1\n"))
		s.refusesInput("line 2: y", "path run --yes", s.file("unclear.csv", "x;y\n1;1,250\n9;1\n"))
		if now, _ := s.run("path read"); now != before {
			s.t.Error("a refused upload changed the table")
		}
		kept := s.pathResult("path upload", keyhole).Kept
		if now, _ := s.run("path read"); now == before || !strings.HasPrefix(kept, s.home) {
			s.t.Errorf("kept in %q, and the table is:\n%s", kept, now)
		}
		s.run("path upload", kept)
		if now, _ := s.run("path read"); now != before {
			s.t.Errorf("the table came back as:\n%s", now)
		}
	})
}

func TestMoveTogetherThenPathsFromThere(t *testing.T) {
	onSlides(t, func(s shell) {
		out, _ := s.run("move-together 1=10mm 2=5mm")
		s.expect(out, "Axis 1  10.0000 mm", "Axis 2  5.0000 mm")
		out, _ = s.run("move-together --by 2=-1,5mm 1=2500")
		s.expect(out, "Axis 1  10.2500 mm", "Axis 2  3.5000 mm")
		out, _ = s.run("path run --from-here --axes 2,1", s.file("step.csv", "0;0\n1;0,25\n"))
		s.expect(out, "Axis 1  10.5000 mm", "Axis 2  4.5000 mm")
		out, _ = s.run("path run")
		s.expect(out, "Axis 1  10.7500 mm", "Axis 2  5.5000 mm")
		s.refusesInput("axis 1 is given twice", "move-together 1=1mm 1=2mm")
		s.refusesInput("like 1=10mm", "move-together 10mm")
		s.refusesInput("axis 3: mm needs the axis's stage", "move-together 1=1mm 3=2mm")
	})
}

func TestPreviewNeedsNoController(t *testing.T) {
	s := shell{t, "", t.TempDir()}
	path, picture := s.file("keyhole.csv", assets.ExamplePath), filepath.Join(s.home, "keyhole.svg")
	s.run("path preview", path, picture)
	drawn, _ := os.ReadFile(picture)
	s.expect(string(drawn), "<svg", "Axis 2 (mm)")
	s.refusesInput("is the path itself", "path preview", path, path)
}
