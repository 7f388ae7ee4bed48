package serialports

func list() ([]Port, error) { return InSysfs("/"), nil }
