package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// patience is how long LockFolder waits. A holder needs milliseconds, unless it has been suspended.
const patience = 10 * time.Second

// TryLock takes the lock that the file at path stands for, unless somebody has it. The file is empty and stays;
// the lock ends with its program, also if that is killed.
//
// Where the file cannot be made or the system has no locks, it succeeds without one: a read-only
// data folder must not keep anybody from a controller, and a write to it fails by itself.
func TryLock(path string) (unlock func(), free bool) {
	_ = makeFolders(filepath.Dir(path)) // if that fails, so does the next line
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return func() {}, true
	}
	unlock = func() { _ = file.Close() }
	if heldByAnother(file) {
		unlock()
		return nil, false
	}
	return unlock, true
}

// LockFolder waits for the turn to read, change and write the files of one of the program's own folders.
// It also keeps goroutines apart, so a holder must not call it again.
func LockFolder(folder string) (unlock func(), err error) {
	for start := time.Now(); time.Since(start) < patience; time.Sleep(time.Millisecond) {
		if unlock, free := TryLock(filepath.Join(folder, ".lock")); free {
			return unlock, nil
		}
	}
	return nil, fmt.Errorf("another Stagewright has kept %s locked for %v; let it go on or end it, and try again", folder, patience)
}
