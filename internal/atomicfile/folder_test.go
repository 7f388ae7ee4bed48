package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestEveryFolderThatChangedIsSyncedAfterItsChange(t *testing.T) {
	root := t.TempDir()
	path := filepath.Join(root, "a", "b", "file")
	var synced []string
	defer func(usual func(string)) { syncFolder = usual }(syncFolder)
	syncFolder = func(folder string) {
		content, _ := os.ReadFile(path)
		synced = append(synced, filepath.ToSlash(strings.TrimPrefix(folder, root))+":"+string(content))
	}
	if err := errors.Join(WriteWithFolders(path, []byte("1")), WriteWithFolders(path, []byte("2")), Remove(path), Remove(path)); err != nil {
		t.Fatal(err)
	}
	if want := []string{"/a:", ":", "/a/b:1", "/a/b:2", "/a/b:"}; !slices.Equal(synced, want) {
		t.Errorf("got %q, want %q", synced, want)
	}
}

func TestTheOldFileStaysUnlessTheWholeNewOneIsSynced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := Write(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	var synced []byte
	lost := errors.New("the disk is gone")
	defer func(usual func(*os.File) error) { syncFile = usual }(syncFile)
	syncFile = func(file *os.File) error {
		synced, _ = os.ReadFile(file.Name())
		return lost
	}
	err := Write(path, []byte("new"))
	if kept, _ := os.ReadFile(path); !errors.Is(err, lost) || string(synced) != "new" || string(kept) != "old" {
		t.Errorf("got %v; %q was synced, and the file holds %q", err, synced, kept)
	}
}

func TestOnlyAbandonedTemporaryFilesAreSwept(t *testing.T) {
	folder := t.TempDir()
	for name, age := range map[string]time.Duration{".stagewright-1.tmp": time.Hour, ".stagewright-2.tmp": time.Minute, "users.tmp": time.Hour} {
		path, when := filepath.Join(folder, name), time.Now().Add(-age)
		if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Chtimes(path, when, when)); err != nil {
			t.Fatal(err)
		}
	}
	if err := Write(filepath.Join(folder, "file"), nil); err != nil {
		t.Fatal(err)
	}
	var names []string
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if want := []string{".stagewright-2.tmp", "file", "users.tmp"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
}

func TestALockIsWaitedForButNotForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		folder, start := filepath.Join(t.TempDir(), "new"), time.Now()
		unlock, err := LockFolder(folder)
		if err != nil {
			t.Fatal(err)
		}
		time.AfterFunc(11*time.Second, unlock)
		if _, err := LockFolder(folder); err == nil || !strings.Contains(err.Error(), "another Stagewright") || time.Since(start) != 10*time.Second {
			t.Errorf("got %v after %v", err, time.Since(start))
		}
		second, err := LockFolder(folder)
		if err != nil || time.Since(start) < 11*time.Second {
			t.Fatalf("got %v after %v", err, time.Since(start))
		}
		second()
	})
}
