package settings

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestTheStoredSampleIsReadAndWrittenAlike(t *testing.T) {
	want := Settings{"de", Dark, Size{1400, 900}, Connection{"COM12", "ps35", 19200}, []string{`C:\Labor\Meßtisch.toml`, "/srv/lab/slide.owd"}}
	if got, err := Read("testdata"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("it reads as %+v (%v)", got, err)
	}
	if sample, _ := os.ReadFile(pathIn("testdata")); !bytes.Equal(want.encode(), sample) {
		t.Errorf("it is written as:\n%s", want.encode())
	}
}

func TestAFileThatCannotBeReadIsReportedAndKept(t *testing.T) {
	sample, _ := os.ReadFile(pathIn("testdata"))
	for _, c := range []struct{ old, new, complaint string }{
		{"format = 1", "format = 2", "use a newer Stagewright"},
		{"# End of the settings", "", "cut off"},
		{`"dark"`, `"blue"`, "line 4: theme must be one of system, light, dark"},
		{`"de"`, `de`, "line 3"},
		{"1400", "-3", "line 7: width must be a whole number"},
		{"19200", "nan", "line 13: baud must be a whole number"},
		{"height", "hight", `line 8: "hight" is not a key`},
		{"[window]\nwidth = 1400\nheight = 900", "window = 3", "line 6: window must be a heading"},
		{string(sample), "", "no format version"},
	} {
		home, damaged := t.TempDir(), strings.Replace(string(sample), c.old, c.new, 1)
		if err := os.WriteFile(pathIn(home), []byte(damaged), 0o600); err != nil {
			t.Fatal(err)
		}
		err := Change(home, func(s *Settings) { s.Theme = Light })
		if err == nil || !strings.Contains(err.Error(), c.complaint) || !strings.Contains(err.Error(), pathIn(home)) {
			t.Errorf("with %q the complaint is: %v", c.new, err)
		}
		if now, _ := os.ReadFile(pathIn(home)); string(now) != damaged {
			t.Errorf("with %q the file has become:\n%s", c.new, now)
		}
	}
}

func TestCopiesKeepEachOthersChanges(t *testing.T) {
	home := t.TempDir()
	var copies sync.WaitGroup
	for i := range MostRecent {
		copies.Go(func() {
			if err := Change(home, func(s *Settings) { s.AddRecent(fmt.Sprint("/", i)) }); err != nil {
				t.Error(err)
			}
		})
	}
	copies.Wait()
	if s, err := Read(home); len(s.Recent) != MostRecent {
		t.Errorf("%q are left (%v)", s.Recent, err)
	}
}

func TestRecentFilesComeBackExactlyAndNewestFirst(t *testing.T) {
	home, long := t.TempDir(), strings.Repeat("/a.b", 200)
	err := Change(home, func(s *Settings) {
		for _, path := range []string{"/oldest", "/again", `/"quoted"`, `\\server\share`, long, "/no\u00a0break", "/again", "/line\nbreak", "/latin\xe4", "/newest"} {
			s.AddRecent(path)
		}
	})
	s, notRead := Read(home)
	if want := []string{"/newest", "/again", "/no\u00a0break", long, `\\server\share`, `/"quoted"`}; !slices.Equal(s.Recent, want) {
		t.Errorf("they are %q (%v, %v)", s.Recent, err, notRead)
	}
}
