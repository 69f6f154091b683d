_target_: mine.InOrder
