package sms60

import (
	_ "embed"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

//go:embed table.toml
var tableText string

var table = sync.OnceValue(func() device.Table {
	all := drive.Rows[device.Parameter](tableText)
	for _, p := range all {
		if p.Role == "" {
			p.Role = device.Setting
		}
		if len(p.Bits) > 0 {
			p.Range[1] = 1<<len(p.Bits) - 1
		}
	}
	return all
})
