package projecttest

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// layers reads the table of the architecture page: the row of each folder, counted from the top.
func layers(t *testing.T) map[string]int {
	page, err := os.ReadFile("docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	rows := map[string]int{}
	for i, row := range regexp.MustCompile("(?m)^\\| (`[^|]+) \\|").FindAllStringSubmatch(string(page), -1) {
		for name := range strings.SplitSeq(row[1], ", ") {
			rows[strings.Trim(name, "`")] = i
		}
	}
	return rows
}

// placeOf returns the folder of the table that a package is, or lies in.
func placeOf(rows map[string]int, folder string) (place string, found bool) {
	for place = folder; ; place = path.Dir(place) {
		if _, found = rows[place]; found || !strings.Contains(place, "/") {
			return place, found
		}
	}
}

func TestImportsPointDown(t *testing.T) {
	t.Chdir("../..")
	rows, checked := layers(t), 0
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (name != "." && name[0] == '.' || name == "bin" || name == "dist") {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		from, placed := placeOf(rows, path.Dir(name))
		if !placed {
			t.Errorf("%s has no row in docs/architecture.md", name)
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if folder, ours := strings.CutPrefix(imported, "stagewright/"); ours {
				to, _ := placeOf(rows, folder)
				lowest := rows[from] == rows["internal"] // the helpers use each other
				if checked++; to != from && (rows[to] < rows[from] || rows[to] == rows[from] && !lowest) {
					t.Errorf("%s imports %s, which is not below it", name, folder)
				}
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("%d imports were checked (%v)", checked, err)
	}
}
