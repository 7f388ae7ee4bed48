// Package atomicfile replaces files so that a reader, or a crash, finds either
// the whole old content or the whole new one. Its locks keep two programs from
// changing a file at once.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

var errInUse = errors.New("it is read-only, or another program has it open")

// Write replaces the file at path. It follows a symbolic link and keeps the
// permissions of the file that it replaces.
func Write(path string, data []byte) error {
	if runtime.GOOS == "windows" {
		if err := checkWindowsName(filepath.Base(path)); err != nil {
			return err
		}
	}
	err := replace(path, data)
	if errors.Is(err, errInUse) {
		return fmt.Errorf("cannot replace %s: %w; close it there, or choose another name", path, err)
	}
	if err != nil {
		// The temporary file's name would only confuse.
		if cause := errors.Unwrap(err); cause != nil {
			err = cause
		}
		return fmt.Errorf("cannot write %s: %w; check the folder, its permissions and the free space", path, err)
	}
	return nil
}

// WriteWithFolders is Write for the program's own data: it creates missing folders.
func WriteWithFolders(path string, data []byte) error {
	if err := makeFolders(filepath.Dir(path)); err != nil {
		return fmt.Errorf("cannot create the data folder: %w; set STAGEWRIGHT_HOME to a folder that you may write to", err)
	}
	return Write(path, data)
}

// syncFile is a variable for the tests, which cannot cut the power.
var syncFile = (*os.File).Sync

func replace(path string, data []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return errors.New("it is not a regular file")
		}
		mode = info.Mode().Perm()
	}
	folder := filepath.Dir(path)
	sweep(folder)
	temp, err := os.CreateTemp(folder, tempPattern)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temp.Name()) }() // gone already after a rename
	_, err = temp.Write(data)
	if err == nil {
		err = syncFile(temp)
	}
	if closeErr := temp.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}
	if err := os.Chmod(temp.Name(), mode); err != nil {
		return err
	}
	if err := rename(temp.Name(), path); err != nil {
		return err
	}
	syncFolder(folder)
	return nil
}
