package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestWriteReplacesTheFileBehindALinkWithoutTouchingItsBytes(t *testing.T) {
	folder := t.TempDir()
	file, link, witness := filepath.Join(folder, "file"), filepath.Join(folder, "link"), filepath.Join(folder, "witness")
	if err := errors.Join(os.WriteFile(file, []byte("old"), 0o600), os.Symlink(file, link), os.Link(file, witness), Write(link, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	now, _ := os.ReadFile(file)
	before, _ := os.ReadFile(witness)
	info, _ := os.Stat(file)
	entries, _ := os.ReadDir(folder)
	if string(now) != "new" || string(before) != "old" || info.Mode().Perm() != 0o600 || len(entries) != 3 {
		t.Errorf("got %q, %q, %v, %v", now, before, info.Mode(), entries)
	}
	if Write(folder, nil) == nil || Write(filepath.Join(folder, "none", "file"), nil) == nil {
		t.Error("a folder was replaced, or one was made")
	}
}
