package storagetest

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"
)

// The other tests hold for a new kind of file only if it takes the same road.
func TestNoFileIsWrittenInPlace(t *testing.T) {
	inPlace := regexp.MustCompile(`\bos\.(WriteFile|Create|OpenFile)\(`)
	allowed := map[string]bool{
		"internal/atomicfile/lock.go": true, // an empty file
		"cmd/stagectl/demo.go":        true, // a new file in a folder that it deletes
		"internal/bench/size.go":      true, // the same, by the thousand
	}
	root, seen := os.DirFS("../.."), 0
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(root, name)
		if call := inPlace.Find(source); call != nil && allowed[name] {
			seen++
		} else if call != nil {
			t.Errorf("%s calls %s…); use atomicfile", name, call)
		}
		return err
	})
	if err != nil || seen == 0 {
		t.Errorf("the sources were not searched: %v", err)
	}
}
