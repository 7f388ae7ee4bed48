package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/image/font/gofont/goregular"
)

func module(t *testing.T, files map[string]string) part {
	t.Helper()
	tree, folder := fstest.MapFS{}, t.TempDir()
	for name, text := range files {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	if err := os.CopyFS(folder, tree); err != nil {
		t.Fatal(err)
	}
	return part{name: "example", folder: folder}
}

func TestModuleWithoutLicenceIsRefused(t *testing.T) {
	for name, files := range map[string]map[string]string{
		"none":               {"license.go": "package example"},
		"empty":              {"LICENSE": "\n"},
		"only for its fonts": {"font/LICENSE": "free", "PATENTS": "granted"},
	} {
		if _, err := module(t, files).notices(); err == nil || !strings.Contains(err.Error(), "example has no licence") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestLicencesOfCCodeAndFontsAreFound(t *testing.T) {
	p := module(t, map[string]string{
		"COPYING": "ours\r\n", "c/LICENSE.md": "theirs", "testdata/LICENSE": "not linked", "font/Go.ttf": string(goregular.TTF),
	})
	p.embedded = []string{filepath.Join(p.folder, "font", "Go.ttf")}
	notices, err := p.notices()
	if err != nil || len(notices) != 3 {
		t.Fatalf("%v: %v", err, notices)
	}
	if !slices.Equal(notices[:2], []notice{{"COPYING", "ours"}, {"c/LICENSE.md", "theirs"}}) || !strings.Contains(notices[2].text, "Bigelow & Holmes") {
		t.Errorf("got %v", notices)
	}
}

// This also stops a new dependency without a licence long before a release.
func TestAllThatIsLinkedHasALicence(t *testing.T) {
	for system, own := range map[string]string{"linux": "github.com/godbus/dbus/v5: LICENSE", "windows": "github.com/inconshreveable/mousetrap: LICENSE"} {
		parts, err := linked(system, []string{"stagewright", "stagewright/cmd/stagectl"})
		if err != nil {
			t.Fatal(err)
		}
		var found []string
		for _, p := range parts {
			notices, err := p.notices()
			if err != nil {
				t.Error(err)
			}
			for _, n := range notices {
				found = append(found, p.name+": "+n.file)
			}
		}
		for _, wanted := range []string{
			own, "Go: LICENSE", "github.com/go-gl/glfw/v3.3/glfw: glfw/LICENSE.md",
			"fyne.io/fyne/v2: NotoSans-Regular.ttf", "golang.org/x/image: font/gofont/ttfs/README",
		} {
			if !slices.Contains(found, wanted) {
				t.Errorf("%s: %s is missing", system, wanted)
			}
		}
	}
}
