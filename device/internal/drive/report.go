package drive

import "stagewright/device"

// ProgressOnly lets a watcher of progress, which may be nil, watch a status.
func ProgressOnly(watch func(device.Progress)) func(device.Status) {
	if watch == nil {
		return nil
	}
	return func(now device.Status) { watch(now.Progress) }
}

// Saying returns the result of a function that measures nothing.
func Saying(sentences ...string) device.Performance { return device.Performance{Sentences: sentences} }
