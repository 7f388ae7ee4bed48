package paramset

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"stagewright/internal/atomicfile"
)

// backupTime is UTC, sorts by name, and is a valid file name on Windows.
const backupTime = "2006-01-02T150405.000Z"

// Backup is an automatic backup: an ordinary parameter set with the values from before a write.
type Backup struct {
	Path  string
	Time  time.Time
	Cause string // "edit", "import" or "load"
}

func (b Bench) backupFolder() string { return filepath.Join(b.Folder, "backups") }

func (b Bench) backUp(before *Set, cause string) (string, error) {
	path := filepath.Join(b.backupFolder(), time.Now().UTC().Format(backupTime)+"_"+cause+".toml")
	if err := atomicfile.WriteWithFolders(path, encodeTOML(before)); err != nil {
		return "", fmt.Errorf("nothing was written, since the backup could not be stored: %w", err)
	}
	return path, nil
}

// Backups lists this unit's automatic backups, newest first.
func (b Bench) Backups() ([]Backup, error) {
	entries, err := os.ReadDir(b.backupFolder())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var backups []Backup
	for _, entry := range slices.Backward(entries) {
		name, isSet := strings.CutSuffix(entry.Name(), ".toml")
		stamp, cause, _ := strings.Cut(name, "_")
		if when, err := time.Parse(backupTime, stamp); isSet && err == nil {
			backups = append(backups, Backup{Path: filepath.Join(b.backupFolder(), entry.Name()), Time: when, Cause: cause})
		}
	}
	return backups, nil
}
