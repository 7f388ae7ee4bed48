package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"
)

const (
	tempPattern = ".stagewright-*.tmp"
	// abandonedAge is far more than a write takes, so a temporary file of that age is no running program's.
	abandonedAge = 10 * time.Minute
)

// swept holds the folders that this program has swept, since a long history makes a listing slow.
var swept sync.Map

// sweep deletes the temporary files that killed programs have left in a folder.
func sweep(folder string) {
	absolute, _ := filepath.Abs(folder)
	if _, done := swept.LoadOrStore(absolute, true); done {
		return
	}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if ours, _ := filepath.Match(tempPattern, entry.Name()); !ours {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAge {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}

// syncFolder makes a folder's names outlast a power cut. Windows and some network
// file systems refuse that; the change has been made all the same, so it is no error.
var syncFolder = func(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

// makeFolders is os.MkdirAll, made to outlast a power cut.
func makeFolders(path string) error {
	var parents []string
	for folder := path; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(folder); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		parents = append(parents, filepath.Dir(folder))
	}
	if err := os.MkdirAll(path, 0o755); err != nil {
		return err
	}
	for _, parent := range parents {
		syncFolder(parent)
	}
	return nil
}

// Remove deletes a file so that a power cut doesn't bring it back. A missing file is no error.
func Remove(path string) error {
	err := os.Remove(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		syncFolder(filepath.Dir(path))
	}
	return err
}
